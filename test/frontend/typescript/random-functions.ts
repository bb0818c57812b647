import fc from 'fast-check';

// The source of random functions of `(i, j, x, y, s, t, b)`: two integers, two doubles, two strings and a boolean.

const pick = fc.constantFrom<string[]>;

/** The text of a template, with a random text in each gap. */
const code = (parts: TemplateStringsArray, ...gaps: fc.Arbitrary<string>[]): fc.Arbitrary<string> =>
  fc.tuple(...gaps).map((texts) => String.raw(parts, ...texts));

const NUMBERS = pick(
  '0',
  '1',
  '2',
  '3',
  '7',
  '31',
  '(-1)',
  '(-0)',
  '0.5',
  '(-2.5)',
  '1e9',
  '4294967296',
  'NaN',
  '1e308',
);
const STRINGS = pick("''", "'a'", "'%'", "'é'", "'😀'", "'12'", "'\\uffff'");
const OPERATORS = pick('+', '-', '*', '/', '%', '&', '|', '^', '<<', '>>', '>>>');
const COMPARISONS = pick('<', '<=', '>', '>=', '===', '!==', '==', '!=');
const ROUNDINGS = pick('floor', 'ceil', 'trunc', 'round');
const MATH = pick('abs', 'sign', 'sqrt', 'fround', 'sin', 'log', 'clz32');

interface Expressions {
  readonly number: fc.Arbitrary<string>;
  readonly string: fc.Arbitrary<string>;
  readonly boolean: fc.Arbitrary<string>;
}

function expressions(depth: number): Expressions {
  const leaves = {
    number: fc.oneof(NUMBERS, pick('i', 'j'), pick('i', 'j', 'x', 'y', 'n')),
    string: fc.oneof(STRINGS, pick('s', 't', 'w')),
    boolean: pick('b', 'true', '!1'),
  };
  if (depth === 0) return leaves;
  const { number: n, string: s, boolean: b } = expressions(depth - 1);
  const any = fc.oneof(n, s, b);
  const number = fc.oneof(
    leaves.number,
    { weight: 6, arbitrary: code`(${n} ${OPERATORS} ${n})` },
    code`(${pick('-', '+', '~')}${any})`,
    code`Math.${fc.oneof(ROUNDINGS, MATH)}(${n})`,
    code`Math.${ROUNDINGS}(${n} / ${n})`,
    code`Math.${pick('min', 'max', 'imul', 'pow')}(${n}, ${n})`,
    code`(${any} ? ${n} : ${n})`,
    code`(${n} ${pick('&&', '||', '??')} ${n})`,
    fc.oneof(code`${s}.length`, code`${s}.charCodeAt(${n})`, code`${s}.indexOf(${s})`),
    fc.oneof(pick('(n++)', '(--n)'), code`(n ${OPERATORS}= ${n})`),
  );
  const string = fc.oneof(
    leaves.string,
    code`(${s} + ${any})`,
    fc.tuple(any, any).map(([first, second]) => `\`\${${first}}-\${${second}}\``),
    code`${s}.${pick('toUpperCase', 'toLowerCase', 'trim', 'trimEnd')}()`,
    code`${s}.${pick('slice', 'substring')}(${n}, ${n})`,
    code`${s}.${pick('replace', 'replaceAll')}(${s}, ${s})`,
    code`${s}.${pick('charAt', 'slice', 'substring')}(${n})`,
    code`(${s}.at(${n}) ?? '')`,
    code`(${b} ? ${s} : ${s})`,
    code`(${s} ${pick('||', '??')} ${s})`,
  );
  const boolean = fc.oneof(
    { weight: 3, arbitrary: code`(${n} ${COMPARISONS} ${n})` },
    code`(${s} ${COMPARISONS} ${s})`,
    code`(${any} ${COMPARISONS} ${fc.oneof(any, pick('null'))})`,
    code`(${any} ${pick('==', '!==')} void 0)`,
    code`(${b} ${pick('&&', '||')} ${b})`,
    code`(!${any})`,
    code`${s}.${pick('startsWith', 'endsWith', 'includes')}(${s})`,
    code`Number.${pick('isNaN', 'isInteger', 'isFinite')}(${n})`,
  );
  return { number, string, boolean };
}

function statements(depth: number, result: keyof Expressions): fc.Arbitrary<string> {
  const { number: n, string: s, boolean: b } = expressions(2);
  const simple = fc.oneof(
    code`n = ${n};`,
    code`w = ${s};`,
    code`${b} && (n += ${n});`,
    code`if (${b}) return ${expressions(1)[result]};`,
  );
  if (depth === 0) return simple;
  const inner = statements(depth - 1, result);
  return fc.oneof(
    simple,
    code`${inner} ${inner}`,
    code`if (${b}) { ${inner} } else { ${inner} }`,
    code`{ const x = i - 1; ${inner} }`,
    code`for (let k = 0; k < ${pick('2', '(i & 3)')}; k++) { if (${b}) ${pick('break', 'continue')}; ${inner} }`,
    code`{ let k = j & 1; do { ${inner} } while (k-- > 0); }`,
    code`switch (${n}) { case 0: ${inner} case 1: ${inner} break; default: ${inner} case 2: n--; }`,
  );
}

/** Functions that return this JavaScript type, or null. */
export const functionsOf = (result: keyof Expressions): fc.Arbitrary<string> =>
  fc.oneof(
    code`(i, j, x, y, s, t, b) => { let n = j, w = t; return ${expressions(3)[result]}; }`,
    code`function (i, j, x, y, s, t, b) { var n = i, w = s; ${statements(2, result)} return ${expressions(2)[result]}; }`,
  );
