/** The names of columns as the keys of an object. A repeated one gets a suffix. */
export function distinctKeys(columns: readonly { readonly name: string }[]): string[] {
  const names = new Set(columns.map(({ name }) => name));
  const lastSuffix = new Map<string, number>();
  return columns.map(({ name }) => {
    let suffix = (lastSuffix.get(name) ?? 0) + 1;
    while (suffix > 1 && names.has(`${name}_${suffix}`)) suffix++;
    lastSuffix.set(name, suffix);
    return suffix > 1 ? `${name}_${suffix}` : name;
  });
}
