import type { Kind } from './scope.ts';

/**
 * The operators and functions that give each kind. `<int>` stands for an expression of that kind, `<any>` for one of a
 * kind that is the same throughout the template, and `{a|b}` for one of the alternatives. None can fail on small values.
 */
export const TEMPLATES: Readonly<Record<Kind, readonly string[]>> = {
  int: [
    '(<int> {+|-|*} <int>)',
    '(<int> {+|-} <int>)',
    '(<int> {/|%} {2|3|(-2)|nullif(<int>, 0)})',
    '(<int> {&|#} <int>)',
    '{abs|-|~}(<int>)',
    'CAST({<decimal>|<bool>|floor(<float>)} AS INTEGER)',
    'CAST(<int> AS {BIGINT|INTEGER})',
    '{length|octet_length|ascii}(<text>)',
    'strpos(<text>, <text>)',
    'CAST(extract({year|month|day|dow|doy|quarter|week|isodow} FROM {<date>|<timestamp>}) AS INTEGER)',
    'CAST(extract({hour|minute} FROM {<timestamp>|<time>|<interval>}) AS INTEGER)',
    '(<date> - <date>)',
  ],
  text: [
    '(<text> || <text>)',
    '{upper|lower|reverse|trim|ltrim|rtrim|initcap}(<text>)',
    '{left|right|repeat|substr}(<text>, {1|2|0|-1})',
    'substring(<text> FROM {1|2|0} FOR {1|2|0})',
    'replace(<text>, <text>, <text>)',
    "{lpad|rpad}(<text>, {1|4}, 'xé')",
    "split_part(<text>, 'b', {1|2})",
    'concat(<text>, <int>)',
    "concat_ws('-', <text>, <text>)",
    'CAST({<int>|<date>|<bool>|<timestamp>} AS TEXT)',
    "regexp_replace(<text>, '{[ab]|^.|b+$}', '_'{|, 'g'})",
    "to_char(<timestamp>, '{YYYY-MM|DD Mon YY|HH24:MI:SS}')",
  ],
  decimal: [
    '(<decimal> {+|-|*} {<decimal>|<int>})',
    '{abs|-|round|floor|ceil|trunc|sign}(<decimal>)',
    '{round|trunc}(<decimal>, {1|0|-1})',
    '(<decimal> % {2|0.7})',
    'CAST({<int>|<decimal>} AS DECIMAL({12,1|18,4|30,3}))',
  ],
  float: [
    '(<float> {+|-|*} {<float>|<int>})',
    '(<float> / {2|(-4)})',
    '{abs|-|floor|ceil|round|trunc|sign}(<float>)',
    'CAST(<int> AS DOUBLE PRECISION)',
  ],
  bool: [
    '(<any> {=|<>|<|<=|>|>=} <any>)',
    '(<int> {=|<>|<|<=|>|>=} {<int>|<decimal>|<float>})',
    '(<bool> {AND|OR} <bool>)',
    '(<bool> {AND|OR} <bool>)',
    '(NOT <bool>)',
    '(<any> IS {|NOT }NULL)',
    '(<any> IS {|NOT }DISTINCT FROM <any>)',
    '(<bool> IS {|NOT }{TRUE|FALSE|UNKNOWN})',
    '(<any> {|NOT }BETWEEN <any> AND <any>)',
    '(<any> {|NOT }IN (<any>, <any>{|, <any>}))',
    '(<date> {=|<|>=} <timestamp>)',
    "(<text> {|NOT }{LIKE|ILIKE} {'a%'|'%b'|'_'|'%a_b%'|'%\\%'|<text>})",
    "(<text> {~|~*|!~} '{^a|b$|[^a-z]}')",
    'starts_with(<text>, <text>)',
  ],
  date: ['(<date> {+|-} CAST(<int> AS INTEGER))', 'CAST(<timestamp> AS DATE)'],
  timestamp: [
    "({<timestamp>|<date>} {+|-} INTERVAL '{1 month|1 year|36 hours|2 days 00:00:01}')",
    "date_trunc('{year|quarter|month|week|day|hour}', <timestamp>)",
    'CAST(<date> AS TIMESTAMP)',
    '(<timestamp> + (<timestamp> - <timestamp>))',
    '(<date> + {<time>|<interval>})',
  ],
  time: ['(<time> {+|-} <interval>)', 'CAST(<timestamp> AS TIME)'],
  interval: ['(<interval> {+|-} <interval>)', '(<interval> * <int>)', '(<time> - <time>)', '(-<interval>)'],
};

/** Templates that give the kind of their `<any>`. */
export const GENERIC_TEMPLATES = [
  'CASE WHEN <bool> THEN <any>{| WHEN <bool> THEN <any>}{| ELSE <any>} END',
  'CASE <int> WHEN <int> THEN <any> WHEN 2 THEN <any> ELSE <any> END',
  '{coalesce|coalesce|nullif|greatest|least}(<any>, <any>)',
];

/** Aggregates, which also serve as window functions. Casts even out the types where Sinter's differ from PostgreSQL's. */
export const AGGREGATES: Readonly<Record<Kind, readonly string[]>> = {
  int: ['count(*)@', 'count(<any>)@', 'CAST(sum(<int>)@ AS INTEGER)', '{min|max}(<int>)@'],
  text: ['{min|max}(<text>)@'],
  decimal: ['{sum|sum|min|max}(<decimal>)@'],
  float: [
    '{sum|min|max}(<float>)@',
    'floor(CAST({avg|var_pop|stddev_samp}({<int>|<decimal>|<float>})@ AS float8) * 64 + 0.123)',
  ],
  bool: ['{bool_and|bool_or}(<bool>)@'],
  date: ['{min|max}(<date>)@'],
  timestamp: ['{min|max}(<timestamp>)@'],
  time: ['{min|max}(<time>)@'],
  interval: ['{min|max|sum}(<interval>)@'],
};
