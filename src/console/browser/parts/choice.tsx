interface ChoiceProps<Value> {
  label: string;
  /** By the words that stand for them. */
  options: Record<string, Value>;
  value: Value;
  choose(value: Value): void;
}

export function Choice<Value>({ label, options, value, choose }: ChoiceProps<Value>) {
  return (
    <fieldset class="choice" aria-label={label}>
      {Object.entries(options).map(([words, option]) => (
        <label key={words}>
          <input type="radio" name={label} checked={option === value} onChange={() => choose(option)} />
          {words}
        </label>
      ))}
    </fieldset>
  );
}
