/** How many of each thing a scale factor gives. */
export interface Sizes {
  readonly orders: number;
  readonly customers: number;
  readonly suppliers: number;
  readonly parts: number;
}

/** The sizes at any positive scale. No table is ever empty. */
export function sizesAt(scale: number): Sizes {
  const atLeastOne = (count: number): number => Math.max(1, Math.round(count));
  return {
    orders: atLeastOne(1_500_000 * scale),
    customers: atLeastOne(30_000 * scale),
    suppliers: atLeastOne(2000 * scale),
    parts: atLeastOne(200_000 * (scale < 1 ? scale : Math.floor(1 + Math.log2(scale)))),
  };
}
