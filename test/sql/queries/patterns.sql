SELECT t, p, t SIMILAR TO p
FROM (VALUES ('a_b'), ('a.b'), ('a%'), (']a'), ('a"b'), (E'a\nb')) texts(t),
  (VALUES ('[[:alnum:]_]+'), ('[[:alpha:]%]+'), ('[]_]_'), ('[^]_]%'), ('[\]_]%'), ('a\"_\"b'), ('a.b\'), ('(a|_)+')) patterns(p);

SELECT t, p, f, regexp_replace(t, p, '<\&\1>', 'g' || f), regexp_like(t, p, f), regexp_count(t, p, 2, f)
FROM (VALUES (E'a\nb\r\nc\r\n'), ('ab_c d-é 12'), (E'😀A.b]\t\x07')) texts(t),
  (VALUES ('^'), ('$'), ('.*b'), ('[^x]'), ('[\W]'), ('[^\W\d]'), ('[\D\s]'), ('\Y'), ('[[:<:]]'), ('[[:>:]]'), ('\a'), ('\cI'),
    ('\x0061'), ('\141'), ('\12'), ('\U0001F600'), ('[[.a.]-c]'), ('[]-a]'), ('(?#c)a'), ('(?=(a))(.)'), ('c d #e'),
    ('***=.'), ('(?n)^.'), ('[[:upper:][:punct:]]')) patterns(p),
  (VALUES (''), ('n'), ('p'), ('w'), ('x'), ('q')) flags(f);

SELECT t, p, regexp_match(t, p)::text IS NULL, (regexp_match(t, p))[1], (regexp_match(t, p, 'i'))[2], cardinality(regexp_match(t, p)),
  regexp_replace(t, p, '<\&>', 2), regexp_replace(t, p, '-', 2, 2), regexp_replace(t, p, '\1', 3, 0, 'i'), regexp_replace(t, p, '', 9, 1),
  regexp_instr(t, p, 1, 2, 1), regexp_instr(t, p, 1, 1, 0, 'i', 1), regexp_instr(t, p, 2, 1, 1, '', 2)
FROM (VALUES ('é1b22B333'), ('aabb'), (''), (NULL)) texts(t), (VALUES ('\d+'), ('(b)(\d+)?'), ('x*'), ('(.)\1'), ('^.'), (NULL)) patterns(p);

SELECT t, p, t ~ p, t ~* p
FROM (VALUES ('a.png'), ('é€😀'), ('ab cd'), (''), (E'cd\n'), ('A.PNG')) texts(t),
  (VALUES ('\.(png|jpg)$'), ('$'), ('é.{2}$'), ('\mcd$'), ('(?<=b) ..$'), ('a(?=b).*$'), ('[a-f].{3}[d-g]x?$'), ('b.*d\M$'), ('(^| )\w+$')) patterns(p);
