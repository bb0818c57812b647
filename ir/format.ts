/**
 * How a sequence of values is compressed: a tree of modules, each of which turns values into simpler integer
 * sequences for its parts to hold. This is all that generated code is specialised to.
 */
export type Format =
  | { readonly kind: 'plain'; readonly element: Element }
  | { readonly kind: 'constant' }
  | { readonly kind: 'bitpack'; readonly width: number }
  | { readonly kind: 'for'; readonly offsets: Format }
  | { readonly kind: 'delta'; readonly deltas: Format; readonly anchors: Format }
  | { readonly kind: 'rle'; readonly values: Format; readonly ends: Format }
  | { readonly kind: 'dict'; readonly element: Element; readonly codes: Format };

/** An uncompressed value. */
export type Element = 'i32' | 'i64' | 'i128' | 'f64' | 'text';

function partsOf(format: Format): Format[] {
  switch (format.kind) {
    case 'plain':
    case 'constant':
    case 'bitpack':
      return [];
    case 'for':
      return [format.offsets];
    case 'delta':
      return [format.deltas, format.anchors];
    case 'rle':
      return [format.values, format.ends];
    case 'dict':
      return [format.codes];
  }
}

/**
 * Prints a format as `dict(rle(bitpack, bitpack))`. At `elements` it adds element types, and at `widths` bit
 * widths too, as in `dict:text(bitpack:5)`.
 */
export function printFormat(format: Format, detail: 'modules' | 'elements' | 'widths' = 'modules'): string {
  let name: string = format.kind;
  if ('element' in format && detail !== 'modules') name += `:${format.element}`;
  if ('width' in format && detail === 'widths') name += `:${format.width}`;
  const parts = partsOf(format).map((part) => printFormat(part, detail));
  return parts.length > 0 ? `${name}(${parts.join(', ')})` : name;
}
