import conversions from './binaries/conversions.ts';
import digests from './binaries/digests.ts';
import formats from './binaries/formats.ts';
import json from './binaries/json.ts';
import lists from './binaries/lists.ts';
import regex from './binaries/regex.ts';
import results from './binaries/results.ts';
import templates from './binaries/templates.ts';
import text from './binaries/text.ts';
import times from './binaries/times.ts';

// The browser's build replaces this file by one that fetches each set when it is first needed.

export const BINARIES = { conversions, digests, formats, json, lists, regex, results, templates, text, times };

export type PrebuiltSet = keyof typeof BINARIES;

/** A set's WebAssembly, with a character for each byte. */
export const binaryOf = (set: PrebuiltSet): string => atob(BINARIES[set]);
