import type { Call, Expr } from '../../ir/expressions/expression.ts';
import { memoised } from '../../ir/expressions/traverse.ts';
import { attemptEmitter } from './operations/attempt.ts';
import { calendarEmitter } from './operations/calendar.ts';
import { exactEmitter } from './operations/exact.ts';
import { floatEmitter } from './operations/float.ts';
import { hostMathEmitter } from './operations/host-math.ts';
import { inlinedEmitter } from './operations/inlined.ts';
import { intervalEmitter } from './operations/intervals.ts';
import { javaScriptEmitter } from './operations/javascript.ts';
import { stringMethodEmitter } from './operations/javascript-strings.ts';
import { jsonEmitter } from './operations/json.ts';
import { likeEmitter } from './operations/like.ts';
import { nestedEmitter } from './operations/nested.ts';
import { numberEmitter } from './operations/numbers.ts';
import { partitionHashEmitter } from './operations/partition-hash.ts';
import { pickEmitter } from './operations/picks.ts';
import { prebuiltEmitter } from './operations/prebuilt.ts';
import { randomEmitter } from './operations/random.ts';
import { regexEmitter } from './operations/regex.ts';
import { routineEmitter } from './operations/routine.ts';
import { structListEmitter } from './operations/struct-lists.ts';
import type { CallEmitter } from './strict.ts';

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
