import { expect, test } from 'vitest';
import { unknownField } from '../../../src/behaviour/template/fields.js';

const FIELDS = {
  owner: 'The top',
  names: ['Index', 'Message'],
  within: new Map([['Message', { owner: 'A message', names: ['Body', 'Properties'] }]]),
};

test.each([
  ['{{ .Index | printf "%s%d" (upper .Nope) }}', 'The top'],
  ['{{ if .Index }}{{ .Nope }}{{ end }}', 'The top'],
  ['{{ range until 2 }}{{ $.Nope }}{{ end }}', 'The top'],
  ['{{ with .Message }}{{ else }}{{ .Nope }}{{ end }}', 'The top'],
  ['{{ (.Message).Nope }}', 'A message'],
  ['{{ with .Message }}{{ .Nope }}{{ end }}', 'A message'],
  ['{{ define "a" }}{{ template "a" . }}{{ .Message.Nope }}{{ end }}{{ template "a" . }}', 'A message'],
])('finds the slip in %s', (template, owner) => {
  expect(unknownField(template, FIELDS)).toContain(`${owner} has no field "Nope".`);
});

test.each([
  'text .Nope {{ "}} {{ .Nope" }} {{/* .Nope */}}',
  '{{ .Message.Properties.own }}',
  '{{ range list (dict "own" 1) }}{{ .own }}{{ end }}',
  '{{ with .Message.Body | fromJson }}{{ .own }}{{ end }}',
  '{{ $order := fromJson .Message.Body }}{{ $order.own }}{{ (fromJson .Message.Body).own }}',
  '{{ block "a" dict "own" 1 }}{{ .own }}{{ $.own }}{{ end }}',
])("leaves a template's own data alone in %s", (template) => {
  expect(unknownField(template, FIELDS)).toBeUndefined();
});
