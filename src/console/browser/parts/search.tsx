export function Search({
  label,
  value,
  search,
}: {
  label: string;
  value: string;
  search(text: string): void;
}) {
  return (
    <input
      type="search"
      class="grow"
      aria-label={label}
      placeholder={label}
      value={value}
      onInput={(event) => search(event.currentTarget.value)}
    />
  );
}
