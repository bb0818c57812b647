import type { Call, Expr } from '../../ir/expressions/expression.ts';
import { memoised } from '../../ir/expressions/traverse.ts';
import { attemptEmitter } from './attempt.ts';
import { calendarEmitter } from './calendar.ts';
import { exactEmitter } from './exact.ts';
import { floatEmitter } from './float.ts';
import { hostMathEmitter } from './host-math.ts';
import { inlinedEmitter } from './inlined.ts';
import { intervalEmitter } from './intervals.ts';
import { javaScriptEmitter } from './javascript.ts';
import { stringMethodEmitter } from './javascript-strings.ts';
import { jsonEmitter } from './json.ts';
import { likeEmitter } from './like.ts';
import { nestedEmitter } from './nested.ts';
import { numberEmitter } from './numbers.ts';
import { partitionHashEmitter } from './partition-hash.ts';
import { pickEmitter } from './picks.ts';
import { prebuiltEmitter } from './prebuilt.ts';
import { randomEmitter } from './random.ts';
import { regexEmitter } from './regex.ts';
import { routineEmitter } from './routine.ts';
import type { CallEmitter } from './strict.ts';
import { structListEmitter } from './struct-lists.ts';

/** Whether JavaScript has no part in an expression, but for rare values. */
const hasCode: (expr: Expr) => boolean = memoised(
  (expr) => (expr.kind !== 'call' || Boolean(expr.operation.seldom || emitterOf(expr))) && expr.args.every(hasCode),
);

/** A call that has no emitter is made in JavaScript, to the operation's plain implementation. */
export const emitterOf = (call: Call): CallEmitter | undefined =>
  exactEmitter(call) ??
  floatEmitter(call) ??
  hostMathEmitter(call) ??
  numberEmitter(call) ??
  pickEmitter(call) ??
  randomEmitter(call) ??
  intervalEmitter(call) ??
  calendarEmitter(call) ??
  inlinedEmitter(call) ??
  likeEmitter(call) ??
  javaScriptEmitter(call) ??
  stringMethodEmitter(call) ??
  nestedEmitter(call) ??
  structListEmitter(call) ??
  jsonEmitter(call) ??
  partitionHashEmitter(call) ??
  routineEmitter(call) ??
  attemptEmitter(call, hasCode) ??
  regexEmitter(call) ??
  prebuiltEmitter(call);
