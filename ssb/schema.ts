/** The columns of each table of the Star Schema Benchmark (O'Neil, O'Neil and Chen). */
export const SSB_SCHEMA = {
  part: `
    p_partkey INTEGER NOT NULL, p_name VARCHAR, p_mfgr VARCHAR, p_category VARCHAR, p_brand1 VARCHAR,
    p_color VARCHAR, p_type VARCHAR, p_size INTEGER, p_container VARCHAR`,
  supplier: `
    s_suppkey INTEGER NOT NULL, s_name VARCHAR, s_address VARCHAR, s_city VARCHAR, s_nation VARCHAR,
    s_region VARCHAR, s_phone VARCHAR`,
  customer: `
    c_custkey INTEGER NOT NULL, c_name VARCHAR, c_address VARCHAR, c_city VARCHAR, c_nation VARCHAR,
    c_region VARCHAR, c_phone VARCHAR, c_mktsegment VARCHAR`,
  date: `
    d_datekey INTEGER NOT NULL, d_date VARCHAR, d_dayofweek VARCHAR, d_month VARCHAR, d_year INTEGER,
    d_yearmonthnum INTEGER, d_yearmonth VARCHAR, d_daynuminweek INTEGER, d_daynuminmonth INTEGER,
    d_daynuminyear INTEGER, d_monthnuminyear INTEGER, d_weeknuminyear INTEGER, d_sellingseason VARCHAR,
    d_lastdayinweekfl INTEGER, d_lastdayinmonthfl INTEGER, d_holidayfl INTEGER, d_weekdayfl INTEGER`,
  lineorder: `
    lo_orderkey BIGINT NOT NULL, lo_linenumber INTEGER, lo_custkey INTEGER, lo_partkey INTEGER, lo_suppkey INTEGER,
    lo_orderdate INTEGER, lo_orderpriority VARCHAR, lo_shippriority INTEGER, lo_quantity INTEGER,
    lo_extendedprice INTEGER, lo_ordtotalprice INTEGER, lo_discount INTEGER, lo_revenue INTEGER,
    lo_supplycost INTEGER, lo_tax INTEGER, lo_commitdate INTEGER, lo_shipmode VARCHAR`,
};

/** The name of one of its tables. */
export type SsbTable = keyof typeof SSB_SCHEMA;
