/** Matches text in double quotes, which may stay open, or a quote after a backslash. It captures nothing. */
export const QUOTED = String.raw`"(?:\\.|[^"])*"?|\\"`;

/** What a match of `QUOTED`, or any one character, stands for. */
export const unquoted = (text: string): string => text.replace(/\\(.)|"/gs, '$1');
