import fc from 'fast-check';

const joined = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((all) => all.join(''));

const open = fc.constantFrom('{{', '{{ ', '{{- ', '{{-\n');
const close = fc.constantFrom('}}', ' }}', ' -}}');
const action = (...parts) => joined(open, ...parts, close);

/** Templates over `DATA` of `go-cases.ts`, which use every construct and mostly run. */
export const { templates } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom(
      '.',
      '$v',
      '$.name',
      '$.tags',
      '$.user',
      '$.empty',
      '$.ok',
      '$.user.city',
      '0',
      '-2',
      '1.5',
      '""',
      '"a }}"',
    ),
    joined('(', tie('pipeline'), ')'),
  ),
  pipeline: fc.oneof(
    tie('value'),
    joined(
      fc.constantFrom('and ', 'or ', 'print ', 'list ', 'default ', 'printf "%v-%6v" '),
      tie('value'),
      ' ',
      tie('value'),
    ),
    joined(
      tie('value'),
      fc.constantFrom(' | not', '|toJson', ' | quote', ' | toString | len', ' | html', ' | empty'),
    ),
  ),
  statement: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom('a', ' ', '\n b ', '}', '{{/* c */}}', '{{- /* c */ -}}'),
    action(fc.constantFrom('', '', '$v := ', '$v = ', 'template "t" '), tie('pipeline')),
    joined(
      action(fc.constantFrom('if ', 'with ', 'with $v := '), tie('pipeline')),
      tie('list'),
      tie('ending'),
    ),
    joined(
      action('if ', tie('value')),
      tie('list'),
      action('else if ', tie('value')),
      tie('list'),
      tie('ending'),
    ),
    joined(
      action(
        'range ',
        fc.constantFrom('', '$v := ', '$v, $w := '),
        fc.constantFrom('$.tags', '$.user', '$.empty'),
      ),
      tie('list'),
      fc.constantFrom('', '{{ break }}', '{{ if $v }}{{ continue }}{{ end }}!'),
      tie('ending'),
    ),
  ),
  ending: fc.oneof(action('end'), joined(action('else'), tie('list'), action('end'))),
  list: fc.array(tie('statement'), { maxLength: 3 }).map((all) => all.join('')),
  templates: joined('{{ $v := 1 }}', tie('list'), tie('list'), '{{ define "t" }}<{{ $ }}>{{ end }}'),
}));
