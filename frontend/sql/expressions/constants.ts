import type { A_Const } from 'libpg-query';
import { FALSE, literal, TRUE } from '../../../ir/expressions/build.ts';
import type { Literal } from '../../../ir/expressions/expression.ts';
import { integerLiteral, numberLiteral } from '../../../ir/functions/typing/constants.ts';
import { UNRESOLVED } from '../../../ir/functions/typing/type-classes.ts';
import { INTEGER } from '../../../ir/types.ts';
import { refuseNode } from '../syntax/refusals.ts';

export function bindConstant({ ival, fval, sval, boolval, isnull }: A_Const): Literal {
  if (ival) return literal(INTEGER, ival.ival ?? 0);
  if (sval) return literal(UNRESOLVED, sval.sval ?? '');
  if (fval) return numeral((fval.fval ?? '').replaceAll('_', ''));
  if (boolval) return boolval.boolval ? TRUE : FALSE;
  return isnull ? literal(UNRESOLVED, null) : refuseNode('bsval');
}

/** The parser leaves as text every number that has a fraction, or more than 31 bits. */
function numeral(text: string): Literal {
  const [, sign, digits] = /^(-?)(\d+|0[box][\da-f]+)$/i.exec(text) ?? [];
  return digits ? integerLiteral(sign ? -BigInt(digits) : BigInt(digits)) : numberLiteral(text);
}
