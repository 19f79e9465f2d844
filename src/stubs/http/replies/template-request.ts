import { Time } from '../../../behaviour/template/time.js';
import type { Params } from '../mocks/conditions.js';
import { canonicalName, type Request } from '../server/request.js';
import { bodyValue } from '../sessions/views.js';

/** Go's `url.Values`. */
class Query extends Map<string, string[]> {
  Get(name: string): string {
    return this.Values(name)[0] ?? '';
  }

  Has(name: string): boolean {
    return this.Values(name).length > 0;
  }

  Values(name: string): string[] {
    return this.get(name) ?? [];
  }

  Encode(): string {
    const query = new URLSearchParams();
    for (const [name, values] of this) for (const value of values) query.append(name, value);
    query.sort();
    return query.toString();
  }
}

/** Go's `http.Header`. */
class Headers extends Query {
  override Values(name: string): string[] {
    return super.Values(canonicalName(name));
  }
}

/** `.Request`, as Smocker's templates know it. Each field is worked out only if a template reads it. */
export class TemplateRequest {
  readonly #request: Request;
  readonly #params: (request: Request) => Params;
  #body: unknown;

  constructor(request: Request, params: (request: Request) => Params) {
    this.#request = request;
    this.#params = params;
  }

  get Method(): string {
    return this.#request.method;
  }

  get Path(): string {
    return this.#request.path;
  }

  get Params(): Params {
    return this.#params(this.#request);
  }

  get QueryParams(): Query {
    return new Query(Object.entries(this.#request.query));
  }

  get Headers(): Headers {
    return new Headers(Object.entries(this.#request.headers));
  }

  get Body(): unknown {
    this.#body ??= bodyValue(this.#request.text);
    return this.#body;
  }

  get BodyString(): string {
    return this.#request.text;
  }

  get Origin(): string {
    return this.#request.origin;
  }

  get Date(): Time {
    return new Time(Math.floor(performance.timeOrigin + this.#request.arrivedAt));
  }
}
