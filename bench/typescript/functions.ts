/** A function of `lineorder`'s columns, and the same expression in SQL. */
export interface Case {
  readonly name: string;
  readonly columns: string;
  readonly args: readonly ('INTEGER' | 'VARCHAR')[];
  readonly implementation: (...args: never[]) => number;
  readonly sql: string;
}

/** Each is summed over all rows. */
export const CASES: readonly Case[] = [
  {
    name: 'integers',
    columns: 'lo_extendedprice, lo_discount',
    args: ['INTEGER', 'INTEGER'],
    implementation: (price: number, discount: number) => price * (100 - discount),
    sql: 'lo_extendedprice * (100 - lo_discount)',
  },
  {
    name: 'doubles',
    columns: 'lo_extendedprice, lo_quantity',
    args: ['INTEGER', 'INTEGER'],
    implementation: (cents: number, grams: number) => cents * 0.029 + grams / 8,
    sql: 'lo_extendedprice * 0.029::DOUBLE + lo_quantity / 8::DOUBLE',
  },
  {
    name: 'branches',
    columns: 'lo_revenue, lo_quantity',
    args: ['INTEGER', 'INTEGER'],
    implementation(revenue: number, quantity: number) {
      if (quantity < 10) return 0;
      const fee = revenue * 0.02;
      return quantity < 30 ? fee : fee + 50;
    },
    sql: `CASE WHEN lo_quantity < 10 THEN 0 WHEN lo_quantity < 30 THEN lo_revenue * 0.02::DOUBLE
      ELSE lo_revenue * 0.02::DOUBLE + 50 END`,
  },
  {
    name: 'strings',
    columns: 'lo_shipmode',
    args: ['VARCHAR'],
    implementation: (mode: string) => (mode.toLowerCase().includes('air') ? 10 : mode.length),
    sql: "CASE WHEN lower(lo_shipmode) LIKE '%air%' THEN 10 ELSE length(lo_shipmode) END",
  },
];
