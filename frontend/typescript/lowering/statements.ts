import ts from 'typescript';
import { OutsideSubset } from '../syntax.ts';
import { equal } from './comparisons.ts';
import { enterBlock, initialise, lowerDeclarations } from './declarations.ts';
import { lowerCondition, lowerEffects } from './logic.ts';
import type { BodySite } from './site.ts';
import { UNDEFINED } from './values.ts';

export function lowerBlock(statements: readonly ts.Statement[], outer: BodySite): void {
  const site = enterBlock(statements, outer);
  for (const statement of statements) lowerStatement(statement, site);
}

const INERT = [ts.isEmptyStatement, ts.isFunctionDeclaration, ts.isTypeAliasDeclaration, ts.isInterfaceDeclaration];

function lowerStatement(node: ts.Statement, site: BodySite): void {
  const { builder } = site;
  if (ts.isBlock(node)) lowerBlock(node.statements, site);
  else if (ts.isExpressionStatement(node)) lowerEffects(node.expression, site);
  else if (ts.isVariableStatement(node)) lowerDeclarations(node.declarationList, site);
  else if (ts.isReturnStatement(node)) site.returning(node.expression ? site.lower(node.expression, site) : UNDEFINED);
  else if (ts.isThrowStatement(node)) builder.escape();
  else if (ts.isSwitchStatement(node)) lowerSwitch(node, site);
  else if (ts.isForOfStatement(node) && !node.awaitModifier) lowerForOf(node, site);
  else if (ts.isForStatement(node) || ts.isWhileStatement(node) || ts.isDoStatement(node)) lowerLoop(node, site);
  else if (ts.isLabeledStatement(node)) {
    withJumps([`break ${node.label.text}`], site, (inner) => lowerStatement(node.statement, inner));
  } else if (ts.isIfStatement(node)) {
    builder.when(
      lowerCondition(node.expression, site),
      () => lowerStatement(node.thenStatement, site),
      () => node.elseStatement && lowerStatement(node.elseStatement, site),
    );
  } else if (!INERT.some((is) => is(node))) {
    const keyword = ts.isBreakOrContinueStatement(node) && (ts.isBreakStatement(node) ? 'break' : 'continue');
    const jump = keyword && site.jumps.get(node.label ? `${keyword} ${node.label.text}` : keyword);
    if (!jump) throw new OutsideSubset('this statement is not in the subset', node);
    jump();
  }
}

/** A block that the named jumps leave. */
function withJumps(names: readonly string[], site: BodySite, lower: (site: BodySite, leave: () => void) => void): void {
  site.builder.block(names[0], (leave) => {
    lower({ ...site, jumps: new Map([...site.jumps, ...names.map((name) => [name, leave] as const)]) }, leave);
  });
}

const continuesOf = ({ parent }: ts.Node): string[] =>
  ts.isLabeledStatement(parent) ? [...continuesOf(parent), `continue ${parent.label.text}`] : ['continue'];

const lowerRound = (loop: ts.IterationStatement, site: BodySite): void =>
  withJumps(continuesOf(loop), site, (inner) => lowerStatement(loop.statement, inner));

function lowerLoop(node: ts.ForStatement | ts.WhileStatement | ts.DoStatement, outer: BodySite): void {
  const { builder } = outer;
  const { initializer, condition, incrementor }: Partial<ts.ForStatement> = ts.isForStatement(node)
    ? node
    : { condition: node.expression };
  const start = enterBlock(initializer ? [initializer] : [], outer);
  if (initializer && ts.isVariableDeclarationList(initializer)) lowerDeclarations(initializer, start);
  else if (initializer) lowerEffects(initializer, start);
  withJumps(['break'], start, (site, leave) => {
    const test = () => condition && builder.when(lowerCondition(condition, site), () => {}, leave);
    const body = builder.nested(() => {
      if (!ts.isDoStatement(node)) test();
      lowerRound(node, site);
      if (ts.isDoStatement(node)) test();
      if (incrementor) lowerEffects(incrementor, site);
    });
    builder.emit({ kind: 'loop', body });
  });
}

function lowerForOf(node: ts.ForOfStatement, outer: BodySite): void {
  const { initializer } = node;
  const list = outer.lower(node.expression, outer);
  if (list.kind !== 'array' || !ts.isVariableDeclarationList(initializer)) {
    throw new OutsideSubset('`for … of` must declare a variable, and go over an array', node);
  }
  withJumps(['break'], outer, (loop) => {
    for (const item of list.items) {
      const site = enterBlock([initializer], loop);
      initialise(initializer.declarations[0], item, site);
      lowerRound(node, site);
    }
  });
}

/** Each clause follows a block that holds all before it, so leaving that block enters the clause. */
function lowerSwitch({ expression, caseBlock: { clauses } }: ts.SwitchStatement, outer: BodySite): void {
  const { builder } = outer;
  const subject = builder.pinned('subject', outer.lower(expression, outer));
  const statements = clauses.flatMap((clause) => clause.statements);
  withJumps(['break'], enterBlock(statements, outer), (site, leave) => {
    const upTo = (count: number, entries: readonly (() => void)[]): void => {
      if (count > 0) {
        builder.block('case', (enter) => upTo(count - 1, [enter, ...entries]));
        for (const statement of clauses[count - 1].statements) lowerStatement(statement, site);
        return;
      }
      for (const [at, clause] of clauses.entries()) {
        if (!ts.isCaseClause(clause)) continue;
        builder.when(equal(subject, site.lower(clause.expression, site), true, builder), entries[at]);
      }
      (entries[clauses.findIndex(ts.isDefaultClause)] ?? leave)();
    };
    upTo(clauses.length, []);
  });
}
