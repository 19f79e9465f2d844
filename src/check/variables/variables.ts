import type { Dict } from '../../behaviour/template/values.js';
import { isCollection, mapLeaves } from '../json.js';
import { type Found, findIn, SPELLINGS } from './path.js';
import { render } from './render.js';

/** A declared value that names what is not known yet, such as what a later case extracts. */
type Pending = (variables: Variables, missed: string[]) => string;

function pending(template: string): Pending {
  let rendering = false;
  return (variables, missed) => {
    if (rendering) throw new Error(`The variable that holds ${template} is defined through itself.`);
    rendering = true;
    try {
      return render(template, variables, missed);
    } finally {
      rendering = false;
    }
  };
}

/** Layers of named values. The first layer that has a name decides. */
export class Variables {
  constructor(private readonly layers: Dict[] = []) {}

  with(layer: Dict): Variables {
    return new Variables([layer, ...this.layers]);
  }

  over(other: Variables): Variables {
    return new Variables([...this.layers, ...other.layers]);
  }

  /**
   * Adds values that may hold templates, beneath those of `overrides`. Only declared values are ever rendered:
   * what a step gives stays text. One that can be rendered now is rendered once, so a random value stays the same.
   */
  declare(declared: Dict, overrides = new Variables()): Variables {
    const defer = (leaf: unknown) => (typeof leaf === 'string' && leaf.includes('{{') ? pending(leaf) : leaf);
    const layer = mapLeaves(declared, defer) as Dict;
    const variables = overrides.over(this.with(layer));
    const settle = (leaf: unknown) => {
      const missed: string[] = [];
      const text = typeof leaf === 'function' ? leaf(variables, missed) : leaf;
      return missed.length === 0 ? text : leaf;
    };
    for (const name of Object.keys(layer)) layer[name] = mapLeaves(layer[name], settle);
    return variables;
  }

  /** Adds to `missed` the names that the value itself needs and lacks. */
  find(name: string, missed: string[] = []): Found {
    const [root = ''] = name.split('.');
    // A map hides the whole of an outer map of its name, so that no result shows through a later one.
    const hiding = this.layers.findIndex((layer) => Object.hasOwn(layer, root) && isCollection(layer[root]));
    const layers = hiding < 0 ? this.layers : this.layers.slice(0, hiding + 1);
    for (const spelt of SPELLINGS) {
      for (const layer of layers) {
        const found = findIn(layer, name, spelt);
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
