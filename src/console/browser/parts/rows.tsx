import type { ComponentChildren } from 'preact';

interface RowsProps<Item> {
  label: string;
  /** Names the columns' widths in the style sheet. */
  layout: string;
  items: Item[];
  keyOf(item: Item): string | number;
  isChosen?(item: Item): boolean;
  choose(item: NoInfer<Item>): void;
  children(item: Item): ComponentChildren;
}

function moveFocus(event: KeyboardEvent & { currentTarget: HTMLElement }): void {
  const buttons = [...event.currentTarget.querySelectorAll('button')];
  const index = buttons.indexOf(event.target as HTMLButtonElement);
  const next = { ArrowDown: index + 1, ArrowUp: index - 1, Home: 0, End: buttons.length - 1 }[event.key];
  if (next === undefined) return;
  event.preventDefault();
  buttons[next]?.focus();
}

/** A list to choose from. It is one stop for Tab, and the arrow keys move within it. */
export function Rows<Item>({ label, layout, items, keyOf, isChosen, choose, children }: RowsProps<Item>) {
  const stop = (isChosen && items.find(isChosen)) ?? items[0];
  return (
    <ul class={`rows ${layout}`} aria-label={label} onKeyDown={moveFocus}>
      {items.map((item) => (
        <li key={keyOf(item)}>
          <button
            type="button"
            tabIndex={item === stop ? 0 : -1}
            aria-current={isChosen?.(item) || undefined}
            onClick={() => choose(item)}
          >
            {children(item)}
          </button>
        </li>
      ))}
    </ul>
  );
}
