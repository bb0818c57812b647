import { CHECK_JSON, IS_JSON } from '../../../ir/functions/json/primitives.ts';
import { TOO_DEEP, VALID, validateJson } from '../../values/json-syntax.ts';
import { implement } from '../definition.ts';

const check = implement(CHECK_JSON, (site, [text]) => {
  site.decline(site.call(validateJson, text.address, text.end).ne(VALID));
  return text;
});

const isJson = implement(IS_JSON, (site, [text]) => {
  const outcome = site.call(validateJson, text.address, text.end);
  site.decline(outcome.eq(TOO_DEEP));
  return outcome;
});

export const VALIDATION = [check, isJson];
