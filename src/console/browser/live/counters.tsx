import { formatBytes } from '../../../base/units.js';
import type { Stats } from '../../../worker/spec.js';
import { Facts } from '../parts/content.js';
import { countOf, wordsOf } from '../parts/text.js';

function shown(name: string, value: Stats[string]): string {
  if (typeof value !== 'number') return String(value);
  return /bytes/i.test(name) ? formatBytes(value) : countOf(value);
}

/** The plain counters, and then each group of them under its name. */
export function Counters({ stats, title }: { stats: Stats; title?: string }) {
  const entries = Object.entries(stats);
  const plain = entries.filter(([, value]) => typeof value !== 'object');
  return (
    <>
      {title && plain.length > 0 && <h4 class="clip">{title}</h4>}
      {plain.length > 0 && <Facts rows={plain.map(([name, value]) => [wordsOf(name), shown(name, value)])} />}
      {entries.map(
        ([name, value]) => typeof value === 'object' && <Counters key={name} stats={value} title={name} />,
      )}
    </>
  );
}
