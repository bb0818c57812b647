export const quoted = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;

/** Bare, such a text would be read back as something else. */
const NEEDS_QUOTES = /^$|^null$|^\s|\s$|[[\]{}(),:='"]/i;

/** The text of a value that stands within a list, a struct or a map. */
export const quotedIfNeeded = (text: string): string => (NEEDS_QUOTES.test(text) ? quoted(text) : text);
