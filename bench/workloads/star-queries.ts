/** Star queries on the SSB tables in shapes that the benchmark lacks, to show that its speed is not a special case. */
export const STAR_QUERIES: Readonly<Record<string, string>> = {
  'unfiltered-years': `
    SELECT d_year, count(*) AS lines, sum(lo_revenue) AS revenue
    FROM lineorder JOIN date ON lo_orderdate = d_datekey
    GROUP BY d_year
    ORDER BY d_year`,
  'unfiltered-star': `
    SELECT c_region, s_region, p_mfgr, sum(lo_revenue - lo_supplycost) AS profit
    FROM lineorder
      JOIN customer ON lo_custkey = c_custkey
      JOIN supplier ON lo_suppkey = s_suppkey
      JOIN part ON lo_partkey = p_partkey
    GROUP BY c_region, s_region, p_mfgr
    ORDER BY c_region, s_region, p_mfgr`,
  'top-customers': `
    SELECT c_name, c_city, sum(lo_revenue) AS revenue
    FROM lineorder JOIN customer ON lo_custkey = c_custkey
    GROUP BY c_name, c_city
    ORDER BY revenue DESC, c_name
    LIMIT 20`,
  'top-parts': `
    SELECT lo_partkey, sum(lo_quantity) AS units
    FROM lineorder JOIN date ON lo_orderdate = d_datekey
    WHERE d_weekdayfl = 1
    GROUP BY lo_partkey
    ORDER BY units DESC, lo_partkey
    LIMIT 10`,
  'repeat-pairs': `
    SELECT lo_custkey, lo_suppkey, count(*) AS lines
    FROM lineorder JOIN part ON lo_partkey = p_partkey
    WHERE p_size <= 5
    GROUP BY lo_custkey, lo_suppkey
    HAVING count(*) > 1
    ORDER BY lines DESC, lo_custkey, lo_suppkey
    LIMIT 50`,
  'many-aggregates': `
    SELECT lo_shipmode, lo_orderpriority, count(*) AS lines, avg(lo_quantity) AS quantity,
      min(lo_extendedprice) AS cheapest, max(lo_extendedprice) AS dearest, sum(lo_revenue) AS revenue
    FROM lineorder JOIN supplier ON lo_suppkey = s_suppkey
    WHERE s_region <> 'AFRICA'
    GROUP BY lo_shipmode, lo_orderpriority
    ORDER BY lo_shipmode, lo_orderpriority`,
  'text-patterns': `
    SELECT p_container, avg(lo_discount) AS discount
    FROM lineorder JOIN part ON lo_partkey = p_partkey
    WHERE p_name LIKE '%green%' AND p_type LIKE '%STEEL' AND lo_shipmode IN ('AIR', 'REG AIR')
    GROUP BY p_container
    ORDER BY p_container`,
  'conditional-sums': `
    SELECT d_sellingseason, sum(CASE WHEN c_mktsegment = 'BUILDING' THEN lo_revenue ELSE 0 END) AS building,
      sum(CASE WHEN lo_discount > 5 THEN 1 ELSE 0 END) AS discounted
    FROM lineorder JOIN customer ON lo_custkey = c_custkey JOIN date ON lo_orderdate = d_datekey
    WHERE d_year BETWEEN 1994 AND 1996
    GROUP BY d_sellingseason
    ORDER BY d_sellingseason`,
  'domestic-trade': `
    SELECT c_nation, sum(lo_revenue) AS revenue
    FROM lineorder JOIN customer ON lo_custkey = c_custkey JOIN supplier ON lo_suppkey = s_suppkey
    WHERE c_nation = s_nation
    GROUP BY c_nation
    ORDER BY c_nation`,
  'two-calendars': `
    SELECT ordered.d_month, count(*) AS lines
    FROM lineorder
      JOIN date AS ordered ON lo_orderdate = ordered.d_datekey
      JOIN date AS due ON lo_commitdate = due.d_datekey
    WHERE due.d_holidayfl = 1 AND ordered.d_dayofweek = 'Monday'
    GROUP BY ordered.d_month
    ORDER BY ordered.d_month`,
  'either-dimension': `
    SELECT count(*) AS lines, sum(lo_quantity * lo_tax) AS taxed
    FROM lineorder JOIN part ON lo_partkey = p_partkey JOIN supplier ON lo_suppkey = s_suppkey
    WHERE (p_color = 'red' AND lo_quantity > 40) OR (s_nation = 'JAPAN' AND lo_discount = 0)`,
  'dearest-lines': `
    SELECT lo_orderkey, lo_linenumber, c_name, p_name, lo_revenue
    FROM lineorder JOIN customer ON lo_custkey = c_custkey JOIN part ON lo_partkey = p_partkey
    WHERE c_region = 'EUROPE' AND lo_tax < 4
    ORDER BY lo_revenue DESC, lo_orderkey, lo_linenumber
    LIMIT 100`,
};
