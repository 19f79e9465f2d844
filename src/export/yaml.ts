import { stringify } from 'yaml';

/** Some engines read YAML 1.1, in which `no` and `22:22` must be quoted to stay text. */
export function yamlOf(...documents: object[]): string {
  const options = { version: '1.1', aliasDuplicateObjects: false, lineWidth: 0 } as const;
  const texts = documents.map((document) => stringify(document, options));
  return `# Written by "stubctl export". Change the manifest and export again.\n${texts.join('---\n')}`;
}
