import digests from './binaries/digests.ts';
import formats from './binaries/formats.ts';
import json from './binaries/json.ts';
import lists from './binaries/lists.ts';
import readers from './binaries/readers.ts';
import regex from './binaries/regex.ts';
import templates from './binaries/templates.ts';
import text from './binaries/text.ts';
import times from './binaries/times.ts';
import writers from './binaries/writers.ts';

// The browser's build replaces this file by one that fetches each set when it is first needed.

export const BINARIES = { digests, formats, json, lists, readers, regex, templates, text, times, writers };

export type PrebuiltSet = keyof typeof BINARIES;

/** A set's WebAssembly, with a character for each byte. */
export const binaryOf = (set: PrebuiltSet): string => atob(BINARIES[set]);
