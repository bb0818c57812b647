import type { Database, TypedQuery } from '../runtime/index.ts';

type NumberColumns<Names extends string> = Record<Names, number>;
type Strings<Names extends string> = Record<Names, string>;

type LineOrder =
  NumberColumns<`lo_${'custkey' | 'partkey' | 'suppkey' | 'orderdate' | 'quantity' | 'extendedprice' | 'discount' | 'revenue' | 'supplycost'}`>;
type Day = NumberColumns<`d_${'datekey' | 'year' | 'yearmonthnum' | 'weeknuminyear'}`> & Strings<'d_yearmonth'>;
type PartRow = NumberColumns<'p_partkey'> & Strings<`p_${'mfgr' | 'category' | 'brand1'}`>;
type Supplier = NumberColumns<'s_suppkey'> & Strings<`s_${'city' | 'nation' | 'region'}`>;
type Customer = NumberColumns<'c_custkey'> & Strings<`c_${'city' | 'nation' | 'region'}`>;

/** The 13 queries of the Star Schema Benchmark as typed queries, under the names that their SQL has. */
export function typedSsbQueries(db: Database): Readonly<Record<string, TypedQuery<unknown>>> {
  const parts = db.from<PartRow>('part');
  const suppliers = db.from<Supplier>('supplier');
  const customers = db.from<Customer>('customer');
  const lines = db.from<LineOrder>('lineorder').join(db.from<Day>('date'), (l, d) => l.lo_orderdate === d.d_datekey);
  const supplied = lines.join(suppliers, (l, s) => l.lo_suppkey === s.s_suppkey);
  const sold = supplied.join(customers, (l, c) => l.lo_custkey === c.c_custkey);

  const discounts = (some: typeof lines) =>
    some.aggregate((all) => ({ revenue: all.sum((l) => l.lo_extendedprice * l.lo_discount) }));

  const brands = (some: typeof parts, region: string) =>
    supplied
      .join(some, (l, p) => l.lo_partkey === p.p_partkey)
      .where((l, wanted) => l.s_region === wanted, region)
      .groupBy(
        ({ d_year, p_brand1 }) => ({ d_year, p_brand1 }),
        (group) => ({ revenue: group.sum((l) => l.lo_revenue) }),
      )
      .select(({ revenue, d_year, p_brand1 }) => ({ revenue, d_year, p_brand1 }))
      .orderBy((r) => r.d_year)
      .thenBy((r) => r.p_brand1);

  const cities = (some: typeof sold) =>
    some
      .groupBy(
        ({ c_city, s_city, d_year }) => ({ c_city, s_city, d_year }),
        (group) => ({ revenue: group.sum((l) => l.lo_revenue) }),
      )
      .orderBy((r) => r.d_year)
      .thenBy((r) => r.revenue, 'desc');
  const inBritain = sold.where(
    (l) => ['UNITED KI1', 'UNITED KI5'].includes(l.c_city) && ['UNITED KI1', 'UNITED KI5'].includes(l.s_city),
  );

  const inAmerica = sold.join(parts, (l, p) => l.lo_partkey === p.p_partkey).where((l) => l.c_region === 'AMERICA');
  const mainMakers = inAmerica.where(
    (l) => l.s_region === 'AMERICA' && (l.p_mfgr === 'MFGR#1' || l.p_mfgr === 'MFGR#2'),
  );
  const profit = (l: LineOrder) => l.lo_revenue - l.lo_supplycost;

  return {
    'q1.1': discounts(
      lines.where((l) => l.d_year === 1993 && l.lo_discount >= 1 && l.lo_discount <= 3 && l.lo_quantity < 25),
    ),
    'q1.2': discounts(
      lines
        .where((l) => l.d_yearmonthnum === 199401 && l.lo_discount >= 4 && l.lo_discount <= 6)
        .where((l) => l.lo_quantity >= 26 && l.lo_quantity <= 35),
    ),
    'q1.3': discounts(
      lines
        .where((l) => l.d_weeknuminyear === 6 && l.d_year === 1994 && l.lo_discount >= 5 && l.lo_discount <= 7)
        .where((l) => l.lo_quantity >= 26 && l.lo_quantity <= 35),
    ),
    'q2.1': brands(
      parts.where((p) => p.p_category === 'MFGR#12'),
      'AMERICA',
    ),
    'q2.2': brands(
      parts.where((p) => p.p_brand1 >= 'MFGR#2221' && p.p_brand1 <= 'MFGR#2228'),
      'ASIA',
    ),
    'q2.3': brands(
      parts.where((p) => p.p_brand1 === 'MFGR#2239'),
      'EUROPE',
    ),
    'q3.1': sold
      .where((l) => l.c_region === 'ASIA' && l.s_region === 'ASIA' && l.d_year >= 1992 && l.d_year <= 1997)
      .groupBy(
        ({ c_nation, s_nation, d_year }) => ({ c_nation, s_nation, d_year }),
        (group) => ({ revenue: group.sum((l) => l.lo_revenue) }),
      )
      .orderBy((r) => r.d_year)
      .thenBy((r) => r.revenue, 'desc'),
    'q3.2': cities(
      sold.where(
        (l) => l.c_nation === 'UNITED STATES' && l.s_nation === 'UNITED STATES' && l.d_year >= 1992 && l.d_year <= 1997,
      ),
    ),
    'q3.3': cities(inBritain.where((l) => l.d_year >= 1992 && l.d_year <= 1997)),
    'q3.4': cities(inBritain.where((l) => l.d_yearmonth === 'Dec1997')),
    'q4.1': mainMakers
      .groupBy(
        ({ d_year, c_nation }) => ({ d_year, c_nation }),
        (group) => ({ profit: group.sum(profit) }),
      )
      .orderBy((r) => r.d_year)
      .thenBy((r) => r.c_nation),
    'q4.2': mainMakers
      .where((l) => l.d_year === 1997 || l.d_year === 1998)
      .groupBy(
        ({ d_year, s_nation, p_category }) => ({ d_year, s_nation, p_category }),
        (group) => ({ profit: group.sum(profit) }),
      )
      .orderBy((r) => r.d_year)
      .thenBy((r) => r.s_nation)
      .thenBy((r) => r.p_category),
    'q4.3': inAmerica
      .where(
        (l) => l.s_nation === 'UNITED STATES' && (l.d_year === 1997 || l.d_year === 1998) && l.p_category === 'MFGR#14',
      )
      .groupBy(
        ({ d_year, s_city, p_brand1 }) => ({ d_year, s_city, p_brand1 }),
        (group) => ({ profit: group.sum(profit) }),
      )
      .orderBy((r) => r.d_year)
      .thenBy((r) => r.s_city)
      .thenBy((r) => r.p_brand1),
  };
}
