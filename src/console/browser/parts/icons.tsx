const PATHS = {
  overview: 'M4 4h7v7H4zM13 4h7v7h-7zM4 13h7v7H4zM13 13h7v7h-7z',
  globe: 'M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18zM3 12h18M12 3c-5 5-5 13 0 18M12 3c5 5 5 13 0 18',
  bucket: 'M4 6.5c0-4 16-4 16 0s-16 4-16 0l2 12c.5 3.3 11.5 3.3 12 0l2-12',
  queue: 'M3 7h18v10H3zM8 7v10M12 7v10M16 7v10',
  stream: 'M4 7h9M2 12h19M6 17h7M16 7l5 5-5 5',
  reply: 'M9 5 4 10l5 5M4 10h10a5 5 0 0 1 0 10h-2',
  box: 'm12 3 8 4.5v9L12 21l-8-4.5v-9zM4 7.5l8 4.5 8-4.5M12 12v9',
  folder: 'M3 5h6l2 3h10v11H3z',
  file: 'M6 3h8l5 5v13H6zM13 3v6h6',
  copy: 'M9 9h11v11H9zM5 15H4V4h11v1',
  check: 'm5 12.5 4.5 4.5L19 7',
  alert: 'M12 4 2.5 20h19zM12 10v4.5M12 17.2v.1',
  download: 'M12 4v11M7 11l5 5 5-5M5 20h14',
  lock: 'M5 11h14v9H5zM8 11V8a4 4 0 0 1 8 0v3',
  plus: 'M12 5v14M5 12h14',
  pause: 'M9 5v14M15 5v14',
  play: 'M7 5v14l12-7z',
  inbox: 'M3 13 6 5h12l3 8v6H3zM3 13h5l1 3h6l1-3h5',
};

export type IconName = keyof typeof PATHS;

const KIND_ICONS: Partial<Record<string, IconName>> = {
  http: 'globe',
  s3: 'bucket',
  mq: 'queue',
  's3-stream': 'stream',
  'mq-stream': 'stream',
  'mq-responder': 'reply',
};

export const iconOfKind = (kind: string) => KIND_ICONS[kind] ?? 'box';

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
