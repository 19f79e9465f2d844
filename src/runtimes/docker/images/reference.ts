export const DOCKER_HUB = 'docker.io';

export interface Reference {
  registry: string;
  /** With its registry, as written. */
  repository: string;
  /** A tag or a digest. Asked for none, the engine would pull every tag. */
  version: string;
}

/** `[registry[:port]/]path[:tag][@digest]`. What is malformed is left for the engine to refuse. */
export function parseReference(image: string): Reference {
  const [named = '', digest] = image.split('@');
  const [, repository = named, tag] = /^(.*):([^:/]*)$/.exec(named) ?? [];
  const [first = '', ...path] = repository.split('/');
  const namesRegistry = path.length > 0 && (/[.:]/.test(first) || first === 'localhost');
  const registry = namesRegistry && first !== 'index.docker.io' ? first : DOCKER_HUB;
  return { registry, repository, version: digest || tag || 'latest' };
}
