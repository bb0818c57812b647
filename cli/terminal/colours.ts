const CODES = { strong: 1, faint: 2, alarming: 31 };

/** A way to make text stand out, or stand back. */
export type TextStyle = keyof typeof CODES;

/** Styles text for a terminal that has colours. Node's test for those heeds `NO_COLOR` and `TERM`. */
export function paint(style: TextStyle | undefined, text: string, stream: NodeJS.WriteStream = process.stdout): string {
  return style && stream.isTTY && stream.hasColors() ? `\x1b[${CODES[style]}m${text}\x1b[0m` : text;
}
