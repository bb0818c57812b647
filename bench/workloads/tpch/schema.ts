/** The columns of each table of TPC-H (Transaction Processing Performance Council). */
export const TPCH_SCHEMA = {
  region: `
    r_regionkey INTEGER NOT NULL, r_name VARCHAR, r_comment VARCHAR`,
  nation: `
    n_nationkey INTEGER NOT NULL, n_name VARCHAR, n_regionkey INTEGER, n_comment VARCHAR`,
  part: `
    p_partkey INTEGER NOT NULL, p_name VARCHAR, p_mfgr VARCHAR, p_brand VARCHAR, p_type VARCHAR, p_size INTEGER,
    p_container VARCHAR, p_retailprice DECIMAL(15,2), p_comment VARCHAR`,
  supplier: `
    s_suppkey INTEGER NOT NULL, s_name VARCHAR, s_address VARCHAR, s_nationkey INTEGER, s_phone VARCHAR,
    s_acctbal DECIMAL(15,2), s_comment VARCHAR`,
  partsupp: `
    ps_partkey INTEGER NOT NULL, ps_suppkey INTEGER NOT NULL, ps_availqty INTEGER, ps_supplycost DECIMAL(15,2),
    ps_comment VARCHAR`,
  customer: `
    c_custkey INTEGER NOT NULL, c_name VARCHAR, c_address VARCHAR, c_nationkey INTEGER, c_phone VARCHAR,
    c_acctbal DECIMAL(15,2), c_mktsegment VARCHAR, c_comment VARCHAR`,
  orders: `
    o_orderkey BIGINT NOT NULL, o_custkey INTEGER, o_orderstatus VARCHAR, o_totalprice DECIMAL(15,2),
    o_orderdate DATE, o_orderpriority VARCHAR, o_clerk VARCHAR, o_shippriority INTEGER, o_comment VARCHAR`,
  lineitem: `
    l_orderkey BIGINT NOT NULL, l_partkey INTEGER, l_suppkey INTEGER, l_linenumber INTEGER,
    l_quantity DECIMAL(15,2), l_extendedprice DECIMAL(15,2), l_discount DECIMAL(15,2), l_tax DECIMAL(15,2),
    l_returnflag VARCHAR, l_linestatus VARCHAR, l_shipdate DATE, l_commitdate DATE, l_receiptdate DATE,
    l_shipinstruct VARCHAR, l_shipmode VARCHAR, l_comment VARCHAR`,
};
