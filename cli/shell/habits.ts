/** What people type for a command, out of habit from other shells. None is the start of a statement. */
const HABITS: ReadonlyMap<string, string> = new Map([
  ['exit', '.quit'],
  ['quit', '.quit'],
  ['.exit', '.quit'],
  ['\\q', '.quit'],
  ['help', '.help'],
  ['\\?', '.help'],
  ['\\d', '.tables'],
  ['\\dt', '.tables'],
]);

/** The same for commands with an argument, by how they start. Other shells' `.mode` sets the format, and not the engine. */
const OPENINGS: readonly (readonly [RegExp, string])[] = [
  [/^\\d\+?\s+/, '.schema '],
  [/^\\i\s+/, '.read '],
  [/^\\timing\b/, '.timer'],
  [/^\.mode\s+(?:box|duckbox|column)\b/, '.format table'],
  [/^\.mode\s+jsonlines\b/, '.format ndjson'],
  [/^\.mode\s+(?=(?:table|csv|json|ndjson|markdown)\b)/, '.format '],
];

/** The dot command that a line stands for, or else the line. */
export function asCommand(line: string): string {
  const text = line.trim();
  const opening = OPENINGS.find(([pattern]) => pattern.test(text));
  return HABITS.get(text.replace(/\s*;$/, '').toLowerCase()) ?? (opening ? text.replace(...opening) : line);
}
