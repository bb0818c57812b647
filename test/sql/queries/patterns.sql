SELECT t, p, t SIMILAR TO p
FROM (VALUES ('a_b'), ('a.b'), ('a%'), (']a'), ('a"b'), (E'a\nb')) texts(t),
  (VALUES ('[[:alnum:]_]+'), ('[[:alpha:]%]+'), ('[]_]_'), ('[^]_]%'), ('[\]_]%'), ('a\"_\"b'), ('a.b\'), ('(a|_)+')) patterns(p);

SELECT t, p, f, regexp_replace(t, p, '<\&\1>', 'g' || f), regexp_like(t, p, f), regexp_count(t, p, 2, f)
FROM (VALUES (E'a\nb\r\nc\r\n'), ('ab_c d-é 12'), (E'😀A.b]\t\x07')) texts(t),
  (VALUES ('^'), ('$'), ('.*b'), ('[^x]'), ('[\W]'), ('[^\W\d]'), ('[\D\s]'), ('\Y'), ('[[:<:]]'), ('[[:>:]]'), ('\a'), ('\cI'),
    ('\x0061'), ('\141'), ('\12'), ('\U0001F600'), ('[[.a.]-c]'), ('[]-a]'), ('(?#c)a'), ('(?=(a))(.)'), ('c d #e'),
    ('***=.'), ('(?n)^.'), ('[[:upper:][:punct:]]')) patterns(p),
  (VALUES (''), ('n'), ('p'), ('w'), ('x'), ('q')) flags(f);
