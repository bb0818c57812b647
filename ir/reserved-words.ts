/** The words that PostgreSQL's grammar does not take as a column's name without quotes. */
export const RESERVED_KEYWORDS: readonly string[] = `
  ALL ANALYZE AND ANY ARRAY AS ASC BOTH CASE CAST CHECK COLLATE COLUMN CONSTRAINT CREATE CROSS CURRENT_DATE
  CURRENT_TIMESTAMP DEFAULT DESC DISTINCT DO ELSE END EXCEPT FALSE FETCH FOR FOREIGN FROM FULL GRANT GROUP HAVING ILIKE
  IN INNER INTERSECT INTO IS JOIN LATERAL LEADING LEFT LIKE LIMIT NATURAL NOT NULL OFFSET ON ONLY OR ORDER OUTER PRIMARY
  REFERENCES RIGHT SELECT SIMILAR SOME TABLE THEN TO TRAILING TRUE UNION UNIQUE USER USING WHEN WHERE WINDOW WITH`
  .trim()
  .split(/\s+/);

/** The words that PostgreSQL quotes as names, in lower case and each between spaces: those above, and these. */
export const QUOTED_KEYWORDS = ` ${RESERVED_KEYWORDS.join(' ').toLowerCase()} analyse asymmetric authorization between
  bigint binary bit boolean char character coalesce collation concurrently current_catalog current_role current_schema
  current_time current_user dec decimal deferrable exists extract float freeze greatest grouping initially inout int
  integer interval isnull json json_array json_arrayagg json_exists json_object json_objectagg json_query json_scalar
  json_serialize json_table json_value least localtime localtimestamp merge_action national nchar none normalize notnull
  nullif numeric out overlaps overlay placing position precision real returning row session_user setof smallint
  substring symmetric system_user tablesample time timestamp treat trim values varchar variadic verbose xmlattributes
  xmlconcat xmlelement xmlexists xmlforest xmlnamespaces xmlparse xmlpi xmlroot xmlserialize xmltable `.replace(
  /\s+/g,
  ' ',
);
