import { excerpt } from '../../../../ir/types/invalid.ts';
import { CODE_TEXT } from './number-readings.ts';
import type { TypeInference } from './type-inference.ts';

/** Spellings of a missing value that are not taken for NULL unasked, because each is also a word or a code. */
const MISSING = /^(n\/?a|#[\w/]+[!?]|#n\/a|null|none|nil|\\n|-+|\?|\.)$/i;

const CURRENCY = String.raw`(?:[A-Z]{0,2}\p{Sc}|USD|EUR|GBP|CHF|JPY|CAD|AUD|CNY|INR)`;
const FIGURE = String.raw`[-+\u2212]?\.?\d[\d.,'\u2019\s]*`;

/** Such as `$12.50`, `12,50 €`, `45%`, and an accountant's `(12.50)` and `12.50-`. */
const AMOUNT = new RegExp(
  String.raw`^(?:[-+\u2212(]?${CURRENCY}\s*\(?${FIGURE}\)?|\(?${FIGURE}(?:${CURRENCY}|%)\)?|\(${FIGURE}\)|\d+(?:[.,]\d+)+-)$`,
  'u',
);

/** The digits of East Asian keyboards. */
const WIDE_NUMBER = /^[-－]?[０-９][０-９.,．，]*$/;

/** A date that is not read unasked: one with a short year, or in JSON any that is not in ISO form. */
const DATE_TEXT =
  /^(?:\d\d?([-/])\d\d?\1\d\d|\d\d?([-/.])\d\d?\2\d{4}|\d{4}[/.]\d\d?[/.]\d\d?|\d\d?[ -][A-Z][A-Za-z]{2}[ -]\d\d(?:\d\d)?)(?: \d\d?:\d\d.{0,12})?$/;

const TOTAL = /^(?:(?:grand |sub-?)?totals?|sum|summe|gesamt):?$/i;

/** Why a column that its writer may have meant for numbers or dates is text. */
export function reasonForText({ misfit, witness }: TypeInference): string | undefined {
  const text = witness?.trim() ?? '';
  if (misfit !== undefined && MISSING.test(text))
    return `${excerpt(misfit)}; if that means NULL, name it in the option nullstr`;
  if (misfit !== undefined && TOTAL.test(text)) return `${excerpt(misfit)}; a row of totals counts like any other`;
  if (WIDE_NUMBER.test(text)) return `full-width digits such as ${excerpt(text)}`;
  if (misfit === undefined && DATE_TEXT.test(text))
    return `dates such as ${excerpt(text)}; the options dateformat and timestampformat say how they are spelled`;
  if (CODE_TEXT.test(text)) return `codes such as ${excerpt(text)}; if those are numbers, say so in the option types`;
  if (AMOUNT.test(text))
    return `amounts such as ${excerpt(text)}, which sort as text; replace() and a cast make numbers of them`;
  return undefined;
}
