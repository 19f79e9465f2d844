export const DATA = {
  name: 'Ada',
  age: 36,
  ok: true,
  none: null,
  tags: ['a', 'b'],
  empty: [],
  user: { zip: 'N1', city: 'London' },
  mixed: [1.5, null, { k: 'v' }],
};

/** Templates, and what Go with Sprig makes of them. test/interop/templates checks that it does. */
export const CASES = [
  [
    '{{ .name }} is {{ .age }}, {{ .ok }}, {{ .none }}, {{ .missing }}, {{ .missing.deeper }}',
    'Ada is 36, true, <no value>, <no value>, <no value>',
  ],
  [
    '{{ .tags }} {{ .user }} {{ .empty }} {{ .mixed }}',
    '[a b] map[city:London zip:N1] [] [1.5 <nil> map[k:v]]',
  ],
  ['a  {{- .name -}}  b {{- /* note */ -}} c{{/* }} */}} {{-3}}', 'aAdabc -3'],
  ["{{ \"a\\tb\\u00e9\\x41\\101\\\"\" }} {{ `a\\n}}` }} {{ 'a' }} {{ '\\n' }}", 'a\tbéAA" a\\n}} 97 10'],
  [
    '{{ 0x1F }} {{ 0b11 }} {{ 017 }} {{ 1_000 }} {{ 1.50 }} {{ .5 }} {{ 1e3 }} {{ 0.00001 }} {{ 9007199254740993 }}',
    '31 3 15 1000 1.5 0.5 1000 1e-05 9007199254740993',
  ],
  ['{{ $a := 1 }}{{ if true }}{{ $a = 2 }}{{ $a := 3 }}{{ $a }}{{ end }}{{ $a }}', '32'],
  ['{{ if .empty }}a{{ else if .none }}b{{ else if .user }}c{{ else }}d{{ end }}', 'c'],
  ['{{ with .none }}a{{ else with $u := .user }}{{ .city }}{{ $u.zip }}{{ $.name }}{{ end }}', 'LondonN1Ada'],
  ['{{ range $i, $tag := .tags }}{{ if $i }},{{ end }}{{ $i }}={{ $tag }}{{ . }}{{ end }}', '0=aa,1=bb'],
  ['{{ range $key, $value := .user }}{{ $key }}:{{ $value }} {{ end }}', 'city:London zip:N1 '],
  [
    '{{ range .empty }}a{{ else }}none{{ end }} {{ range .missing }}a{{ else }}none{{ end }} {{ range 3 }}{{ . }}{{ end }}',
    'none none 012',
  ],
  [
    '{{ range until 9 }}{{ if eq . 1 }}{{ continue }}{{ end }}{{ if gt . 3 }}{{ break }}{{ end }}{{ . }}{{ end }}',
    '023',
  ],
  [
    '{{ define "down" }}{{ . }}{{ if . }}{{ template "down" sub . 1 }}{{ end }}{{ end }}{{ template "down" 3 }}',
    '3210',
  ],
  [
    '{{ block "b" .user }}{{ .city }}{{ $.zip }}{{ end }} {{ template "b" }}',
    'LondonN1 <no value><no value>',
  ],
  [
    '{{ (index .mixed 2).k }} {{ index .user "city" }} {{ index .mixed 2 "k" }} {{ index .user "no" }} {{ index "ab" 1 }}',
    'v London v <no value> 98',
  ],
  [
    '{{ and 1 0 (fail "x") }} {{ or "" "b" (fail "x") }} {{ not .tags }} {{ .name | and true }}',
    '0 b false Ada',
  ],
  [
    '{{ eq .name "x" "Ada" }} {{ ne 1 2 }} {{ lt "a" "b" }} {{ le 2 2 }} {{ ge .age 36.5 }} {{ eq .none nil }} {{ eq .missing "a" }}',
    'true true true true false true false',
  ],
  [
    '{{ len "é" }} {{ len .tags }} {{ len .user }} {{ slice .tags 1 }} {{ slice .tags 0 1 }}',
    '2 2 2 [b] [a]',
  ],
  ['{{ print 1 2 "a" 3 nil true }} {{ println "a" 1 }}', '1 2a3 <nil> true a 1\n'],
  [
    '{{ html "<a href=\'x\'>\\"&" }} {{ js "a\'b\\"<=\\n\\\\é" }} {{ urlquery "a b&é/~*" }}',
    '&lt;a href=&#39;x&#39;&gt;&#34;&amp; a\\\'b\\"\\u003C\\u003D\\u000A\\\\é a+b%26%C3%A9%2F~%2A',
  ],
  ['{{ printf "%d|%5d|%-5d|%05d|%+d|% d|%.3d" 1 2 3 -4 5 6 7 }}', '1|    2|3    |-0004|+5| 6|007'],
  ['{{ printf "%x|%X|%#x|%o|%b|%c|%U|%x" 255 255 255 8 5 233 233 "hi" }}', 'ff|FF|0xff|10|101|é|U+00E9|6869'],
  [
    '{{ printf "%f|%.2f|%8.3f|%08.2f|%.0f|%.0f|%.2f|%.1f" 1.5 2.675 3.14159 -1.5 2.5 3.5 0.125 1e21 }}',
    '1.500000|2.67|   3.142|-0001.50|2|4|0.12|1000000000000000000000.0',
  ],
  [
    '{{ printf "%e|%.2E|%g|%g|%.3g|%g|%.3v" 1234.5 0.00012 1.5 1e7 1234.5 0.00001 3.14159 }}',
    '1.234500e+03|1.20E-04|1.5|1e+07|1.23e+03|1e-05|3.14',
  ],
  [
    '{{ printf "%s|%5s|%-5s|%.2s|%05s|%q|%v|%t|%%|%*d" "a" "é" "c" "héllo" "d" "a\\"\\n\\x01é" .tags true 3 1 }}',
    'a|    é|c    |hé|0000d|"a\\"\\n\\x01é"|[a b]|true|%|  1',
  ],
  [
    '{{ printf "%q %T %T %T %[1]s" .tags 1 1.5 .user }}',
    '["a" "b"] int float64 map[string]interface {} [a b]',
  ],
  [
    '{{ printf "%d %s" "a" }} {{ printf "%s" 1 2 }} {{ printf "%d" 1.5 }} {{ printf "%v %s" nil nil }}',
    '%!d(string=a) %!s(MISSING) %!s(int=1)%!(EXTRA int=2) %!d(float64=1.5) <nil> %!s(<nil>)',
  ],
  [
    '{{ upper "aé" }} {{ lower "AÉ" }} {{ title "hello wOrld-x" }} {{ untitle "Hello World" }} {{ swapcase "aB" }}',
    'AÉ aé Hello WOrld-X hello world Ab',
  ],
  [
    '{{ snakecase "FirstName" }} {{ snakecase "HTTPServer" }} {{ kebabcase "firstName" }} {{ camelcase "http_server" }}',
    'first_name http_server first-name HttpServer',
  ],
  [
    '[{{ trim " a " }}] {{ trimAll "$-" "$-5$" }} {{ trimPrefix "a" "aab" }} {{ trimSuffix "b" "abb" }} {{ nospace "a b" }}',
    '[a] 5 ab ab ab',
  ],
  [
    '{{ contains "d" .name }} {{ hasPrefix "A" .name }} {{ hasSuffix "A" .name }} {{ initials "Ada King" }}',
    'true true false AK',
  ],
  [
    '{{ replace "a" "$&" "banana" }} {{ replace "" "-" "ab" }} {{ repeat 3 "ab" }} {{ plural "one" "many" 2 }}',
    'b$&n$&n$& -a-b- ababab many',
  ],
  [
    '{{ substr 1 3 "hello" }} {{ substr 2 -1 "hello" }} {{ trunc 2 "hello" }} {{ trunc -2 "hello" }} {{ abbrev 5 "hello world" }}',
    'el llo he lo he...',
  ],
  [
    '{{ indent 2 "a\\nb" }}{{ nindent 1 "c" }} {{ quote .name 1 .none }} {{ squote .name }} {{ cat "a" 1 .none true }}',
    '  a\n  b\n c "Ada" "1" \'Ada\' a 1 true',
  ],
  [
    '{{ splitList "," "a,b" }} {{ (split "/" "a/b")._1 }} {{ splitn "," 2 "a,b,c" }} {{ join "-" .tags }} {{ join "-" 1 }}',
    '[a b] b map[_0:a _1:b,c] a-b 1',
  ],
  [
    '{{ sortAlpha (list "b" 1 "a") }} {{ toString 1 | quote }} {{ toStrings (list 1 2) | toJson }}',
    '[1 a b] "1" ["1","2"]',
  ],
  [
    '{{ base "/a/b.txt" }} {{ dir "/a/b.txt" }} {{ ext "/a/b.txt" }} {{ base "" }} {{ base "/" }} {{ dir "a/b/" }}',
    'b.txt /a .txt . / a/b',
  ],
  [
    '{{ add 1 "2" .age }} {{ add1 1 }} {{ sub 1 3 }} {{ mul 2 3 4 }} {{ div -7 2 }} {{ mod -7 2 }} {{ max 1 9 3 }} {{ min 4 2 }}',
    '39 2 -2 24 -3 -1 9 2',
  ],
  [
    '{{ add 9007199254740992 1 }} {{ add 9223372036854775807 1 }} {{ int "x" }} {{ int 2.9 }} {{ int64 "12" }} {{ atoi "007" }}',
    '9007199254740993 -9223372036854775808 0 2 12 7',
  ],
  [
    '{{ addf 0.1 0.2 }} {{ subf 1 0.9 }} {{ mulf 1.1 3 }} {{ divf 1 4 }} {{ maxf 1 2.5 }} {{ minf 1 2.5 }} {{ float64 "1.5" }}',
    '0.3 0.1 3.3 0.25 2.5 1 1.5',
  ],
  [
    '{{ floor 1.9 }} {{ ceil 1.1 }} {{ round 123.555555 3 }} {{ round 2.5 0 }} {{ round -2.4 0 }}',
    '1 2 123.556 3 -3',
  ],
  [
    '{{ until 3 }} {{ until -2 }} {{ untilStep 3 9 2 }} {{ seq 3 }} {{ seq 2 -1 }} {{ seq 0 2 5 }}',
    '[0 1 2] [0 -1] [3 5 7] 1 2 3 2 1 0 -1 0 2 4',
  ],
  [
    '{{ first .tags }} {{ last .tags }} {{ rest .tags }} {{ initial .tags }} {{ first .empty }} {{ reverse .tags }} {{ mustFirst .tags }}',
    'a b [b] [a] <no value> [b a] a',
  ],
  [
    '{{ append .tags 1 }} {{ prepend .tags 1 }} {{ concat .tags (list 1) }} {{ uniq (list 1 2 1) }} {{ without .tags "a" }}',
    '[a b 1] [1 a b] [a b 1] [1 2] [b]',
  ],
  [
    '{{ has "a" .tags }} {{ has "z" .tags }} {{ compact (list 0 "a" "") }} {{ chunk 2 (list 1 2 3) }} {{ tuple 1 }}',
    'true false [a] [[1 2] [3]] [1]',
  ],
  [
    '{{ $d := dict "b" 1 "a" 2 }}{{ $_ := set $d "c" 3 }}{{ $_ := unset $d "b" }}{{ $d }} {{ get $d "a" }}[{{ get $d "z" }}] {{ hasKey $d "c" }}',
    'map[a:2 c:3] 2[] true',
  ],
  [
    '{{ keys .user | sortAlpha }} {{ values (dict "a" 1) }} {{ pluck "zip" .user (dict) }} {{ pick .user "zip" }} {{ omit .user "zip" }}',
    '[city zip] [1] [N1] map[zip:N1] map[city:London]',
  ],
  [
    '{{ merge (dict "a" 1 "n" (dict "x" 1)) (dict "a" 2 "b" 3 "n" (dict "y" 2)) }} {{ mergeOverwrite (dict "a" 1) (dict "a" 2) }}',
    'map[a:1 b:3 n:map[x:1 y:2]] map[a:2]',
  ],
  [
    '{{ dig "user" "city" "?" . }} {{ dig "user" "no" "?" . }} {{ deepCopy .user }} {{ deepEqual .tags (list "a" "b") }}',
    'London ? map[city:London zip:N1] true',
  ],
  [
    '{{ .missing | default "d" }} {{ default "d" 0 }} {{ default "d" .name }} {{ empty .empty }} {{ coalesce "" .none 3 }}',
    'd d Ada true 3',
  ],
  [
    '{{ all 1 "" }} {{ any 0 "a" }} {{ ternary "y" "n" .ok }} {{ kindOf .tags }} {{ kindIs "map" .user }} {{ typeOf .name }}',
    'false true y slice true string',
  ],
  [
    '{{ toJson .mixed }} {{ toJson .user }} {{ toJson "<a&>" }} {{ toRawJson "<a&>" }} {{ toJson .missing }}',
    '[1.5,null,{"k":"v"}] {"city":"London","zip":"N1"} "\\u003ca\\u0026\\u003e" "<a&>" null',
  ],
  [
    '{{ toPrettyJson (dict "a" .tags "b" .empty "c" (dict)) }}',
    '{\n  "a": [\n    "a",\n    "b"\n  ],\n  "b": [],\n  "c": {}\n}',
  ],
  [
    '{{ (fromJson "{\\"a\\":[1]}").a }} {{ fromJson "{" }} {{ b64enc "é" }} {{ b64dec "w6k=" }}',
    '[1] <no value> w6k= é',
  ],
  [
    '{{ sha1sum "a" }} {{ sha256sum "a" | trunc 16 }} {{ sha512sum "a" | trunc 16 }}',
    '86f7e437faa5a7fce15d1ddcb9eaeaea377667b8 ca978112ca1bbdca 1f40fc92da241694',
  ],
  [
    '{{ regexMatch "^\\\\pL+$" "é" }} {{ regexFind "[0-9]+" "a12b3" }} {{ regexFindAll "a*" "baac" -1 | toJson }} {{ regexFindAll "." "abc" 2 }}',
    'true 12 ["","aa",""] [a b]',
  ],
  [
    '{{ regexReplaceAll "(?P<l>[a-z])(\\\\d)" "a1 b2" "${2}$l$$$9" }} {{ regexReplaceAllLiteral "a*" "baac" "$1" }} {{ regexQuoteMeta "1.5+" }}',
    '1a$ 2b$ $1b$1c$1 1\\.5\\+',
  ],
  [
    '{{ regexSplit "z+" "pizza" -1 }} {{ regexSplit "" "abc" -1 }} {{ regexSplit "," "a,b,c," 2 }} {{ regexSplit "," ",a," -1 | toJson }}',
    '[pi a] [a b c] [a b,c,] ["","a",""]',
  ],
  [
    '{{ dateInZone "Mon Monday Jan January 1 01 2 02 _2 002 __2 06 2006 3 03 15 4 04 5 05 PM pm" 1709644029 "UTC" }}',
    'Tue Tuesday Mar March 3 03 5 05  5 065  65 24 2024 1 01 13 7 07 9 09 PM pm',
  ],
  [
    '{{ dateInZone "Z07:00 -07:00 -0700 -07 Z0700 MST" 1709644029 "UTC" }} {{ dateInZone "15:04 Z07:00 MST" 1720000000 "America/New_York" }}',
    'Z +00:00 +0000 +00 Z UTC 05:46 -04:00 EDT',
  ],
  [
    '{{ $t := toDate "2006-01-02T15:04:05Z07:00" "2024-02-29T23:30:00.120+05:30" }}{{ $t.UTC }} {{ toJson $t }} {{ $t.Format "05.000 05.999999" }}',
    '2024-02-29 18:00:00.12 +0000 UTC "2024-02-29T23:30:00.12+05:30" 00.120 00.12',
  ],
  [
    '{{ $t := toDate "Jan _2 06 3:04PM MST" "Mar  5 24 1:07PM UTC" }}{{ $t.Unix }} {{ $t.UnixMilli }} {{ $t.UnixNano }} {{ unixEpoch $t }}',
    '1709644020 1709644020000 1709644020000000000 1709644020',
  ],
  [
    '{{ $t := toDate "2006-01-02Z07" "2024-01-31Z" }}{{ $t.AddDate 0 1 0 }} {{ dateModify "-1.5h30s" $t }} {{ $t.Year }} {{ $t.Month }} {{ $t.Weekday }}',
    '2024-03-02 00:00:00 +0000 UTC 2024-01-30 22:29:30 +0000 UTC 2024 January Wednesday',
  ],
  [
    '{{ toDate "2006-01-02" "2023-02-29" }} {{ duration "3725" }} {{ duration "0" }} {{ now.After (toDate "2006" "2020") }}',
    '0001-01-01 00:00:00 +0000 UTC 1h2m5s 0s true',
  ],
];
