import type { Queries } from '../workloads/workloads.ts';

/** What an analyst asks of a web log: text, patterns, medians and windows. The queries are model-written. */
export const EVERYDAY_QUERIES: Queries = {
  lower: `SELECT lower(SearchPhrase) AS phrase, count(*) AS n FROM hits WHERE SearchPhrase <> ''
    GROUP BY 1 ORDER BY n DESC, phrase LIMIT 10`,
  upper: `SELECT upper(left(Title, 6)) AS start, count(*) AS n FROM hits GROUP BY 1 ORDER BY n DESC, start LIMIT 10`,
  ilike: `SELECT count(*), count(DISTINCT CounterID) FROM hits WHERE Title ILIKE '%ПОГОДА%news%'`,
  hosts: `SELECT split_part(URL, '/', 3) AS host, count(*) AS n FROM hits GROUP BY 1 ORDER BY n DESC, host LIMIT 10`,
  replace: `SELECT max(length(replace(replace(Referer, 'https://', ''), 'www.', ''))), sum(strpos(URL, '?')) FROM hits`,
  md5: `SELECT left(md5(URL), 1) AS bucket, count(*) FROM hits WHERE IsLink = 1 GROUP BY 1 ORDER BY 1`,
  'regex-filter': `SELECT count(*) FROM hits WHERE regexp_matches(URL, '/(photo|video)[a-z0-9]*/[0-9]{4,5}\\?ref=')`,
  'regex-extract': `SELECT regexp_extract(Referer, '\\.example/([a-z]+)', 1) AS section, count(*) AS n FROM hits
    WHERE IsRefresh = 1 GROUP BY 1 ORDER BY n DESC, section LIMIT 10`,
  'regex-replace': `SELECT avg(length(regexp_replace(SearchPhrase, '[0-9]+', '#', 'g'))) FROM hits WHERE SearchPhrase <> ''`,
  'number-text': `SELECT count(*) FROM hits WHERE CAST(UserID AS VARCHAR) LIKE '%777%'`,
  'text-number': `SELECT sum(CAST(split_part(split_part(URL, '?', 1), '/', 6) AS BIGINT)) FROM hits WHERE IsLink = 1`,
  'time-text': `SELECT strftime(EventTime, '%a %H:00') AS slot, count(*) AS n FROM hits GROUP BY 1 ORDER BY n DESC, slot LIMIT 10`,
  hours: `SELECT date_trunc('hour', EventTime) AS hour, count(DISTINCT UserID) AS users FROM hits
    GROUP BY 1 ORDER BY users DESC, hour LIMIT 10`,
  median: 'SELECT median(WindowClientWidth), median(ClientIP) FROM hits',
  percentiles: `SELECT RegionID, count(*) AS n, percentile_cont(0.5) WITHIN GROUP (ORDER BY WindowClientHeight),
    percentile_cont(0.95) WITHIN GROUP (ORDER BY WindowClientHeight) FROM hits GROUP BY 1 ORDER BY n DESC, RegionID LIMIT 10`,
  'top-pages': `SELECT * FROM (SELECT CounterID, URLHash, count(*) AS n,
    row_number() OVER (PARTITION BY CounterID ORDER BY count(*) DESC, URLHash) AS place FROM hits GROUP BY 1, 2) ranked
    WHERE place <= 3 ORDER BY n DESC, CounterID, place LIMIT 20`,
  sessions: `SELECT count(*) FROM (SELECT EventTime, lag(EventTime) OVER (PARTITION BY UserID ORDER BY EventTime) AS earlier
    FROM hits) visits WHERE earlier IS NULL OR EventTime > earlier + INTERVAL '30 minutes'`,
  running: `SELECT EventDate, sum(count(*)) OVER (ORDER BY EventDate),
    avg(count(*)) OVER (ORDER BY EventDate ROWS 6 PRECEDING) FROM hits GROUP BY 1 ORDER BY 1`,
  'first-visit': `SELECT TraficSourceID, count(*) FROM (SELECT TraficSourceID,
    row_number() OVER (PARTITION BY UserID ORDER BY EventTime, WatchID) AS visit FROM hits) visits
    WHERE visit = 1 GROUP BY 1 ORDER BY 1`,
  latest: `SELECT site.CounterID, newest.WatchID FROM (SELECT DISTINCT CounterID FROM hits) site,
    LATERAL (SELECT WatchID FROM hits WHERE CounterID = site.CounterID ORDER BY EventTime DESC, WatchID LIMIT 1) newest
    ORDER BY 1 LIMIT 10`,
};
