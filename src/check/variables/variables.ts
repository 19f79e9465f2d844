import type { Dict } from '../../behaviour/template/values.js';
import { isCollection, mapLeaves } from '../json.js';
import { type Found, findIn, SPELLINGS } from './path.js';
import { render } from './render.js';

/** A declared value that names what is not known yet, such as what a later case extracts. */
type Pending = (variables: Variables, missed: string[]) => string;

interface Layer {
  values: Dict;
  declared: boolean;
}

/** While `maySettle`, the first rendering that lacks nothing is the value from then on. */
function pending(template: string, maySettle: () => boolean): Pending {
  let settled: string | undefined;
  let rendering = false;
  const earlier = new Map<string, string>();
  return (variables, missed) => {
    if (settled !== undefined) return settled;
    if (rendering) throw new Error(`The variable that holds ${template} is defined through itself.`);
    rendering = true;
    try {
      const lacking: string[] = [];
      const text = render(template, variables, lacking, earlier);
      if (lacking.length === 0 && maySettle()) settled = text;
      missed.push(...new Set(lacking));
      return text;
    } finally {
      rendering = false;
    }
  };
}

/** A declared map may override a few members. Any other hides the whole, so that no result shows through the next. */
const hides = ({ values, declared }: Layer, name: string) =>
  !declared && Object.hasOwn(values, name) && isCollection(values[name]);

/** Layers of named values. The first layer that has a name decides. */
export class Variables {
  constructor(private readonly layers: Layer[] = []) {}

  with(values: Dict): Variables {
    return new Variables([{ values, declared: false }, ...this.layers]);
  }

  over(other: Variables): Variables {
    return new Variables([...this.layers, ...other.layers]);
  }

  /**
   * Adds values that may hold templates, beneath those of `overrides`. Only declared values are ever rendered:
   * what a step gives stays text. One that can be rendered now is rendered once, so a random value stays the same.
   */
  declare(declared: Dict, overrides = new Variables()): Variables {
    let declaring = true;
    const defer = (leaf: unknown) =>
      typeof leaf === 'string' && leaf.includes('{{') ? pending(leaf, () => declaring) : leaf;
    const values = mapLeaves(declared, defer) as Dict;
    const variables = new Variables([...overrides.layers, { values, declared: true }, ...this.layers]);
    variables.rendered(values, []);
    declaring = false;
    return variables;
  }

  /** Adds to `missed` what the value itself needs and lacks. */
  find(name: string, missed: string[] = []): Found {
    const [root = ''] = name.split('.');
    const hiding = this.layers.findIndex((layer) => hides(layer, root));
    const layers = hiding < 0 ? this.layers : this.layers.slice(0, hiding + 1);
    for (const spelt of SPELLINGS) {
      for (const { values } of layers) {
        const found = findIn(values, name, spelt);
        if (found) return { value: this.rendered(found.value, missed) };
      }
    }
    return undefined;
  }

  get(name: string): unknown {
    return this.find(name)?.value;
  }

  private rendered(value: unknown, missed: string[]): unknown {
    return mapLeaves(value, (leaf) => (typeof leaf === 'function' ? leaf(this, missed) : leaf));
  }
}
