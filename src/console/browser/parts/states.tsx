// What stands in for content that is on its way, absent or broken.
import type { ComponentChildren } from 'preact';
import { useErrorBoundary } from 'preact/hooks';
import { messageOf } from '../../../base/errors.js';
import type { Polled } from '../state/poll.js';
import type { Tone } from './badges.js';
import { Icon } from './icons.js';

interface Parent {
  children?: ComponentChildren;
}

export function Notice({ tone, role, children }: Parent & { tone: Tone; role?: 'alert' }) {
  return (
    <div class={`notice ${tone}`} role={role}>
      {tone !== 'plain' && <Icon name="alert" />}
      <div class="grow">{children}</div>
    </div>
  );
}

export function Problem({ children }: Parent) {
  return (
    <Notice tone="bad" role="alert">
      {children}
    </Notice>
  );
}

export function Empty({ title, children }: Parent & { title: string }) {
  return (
    <div class="empty">
      <Icon name="inbox" />
      <strong>{title}</strong>
      <p>{children}</p>
    </div>
  );
}

export function Loaded<Data>({
  from,
  children,
}: {
  from: Polled<Data>;
  children(data: Data): ComponentChildren;
}) {
  const { data, error, reload } = from;
  return (
    <>
      {error && (
        <Problem>
          {error} {data !== undefined && 'What is shown is out of date. '}
          <button type="button" class="link" onClick={reload}>
            Try again
          </button>
        </Problem>
      )}
      {data !== undefined && children(data)}
      {data === undefined && !error && (
        <div class="loading" role="status">
          Loading…
        </div>
      )}
    </>
  );
}

/** Keeps the rest of the console working if a part of it throws. */
export function Boundary({ children }: Parent) {
  const [error] = useErrorBoundary();
  return error ? <Problem>This cannot be shown: {messageOf(error)}</Problem> : children;
}
