import { shellQuote } from '../base/quote.js';

/** A command for the user to type next, with those of the `repeated` flags that they typed for this one. */
export function commandLine<Name extends string>(
  command: string,
  flags: Partial<Record<NoInfer<Name>, string>>,
  repeated: Name[],
): string {
  const program = process.env.npm_package_name === 'stubctl' ? 'npx stubctl' : 'stubctl';
  const typed = repeated.flatMap((name) => {
    const value = flags[name];
    const variable = `STUBCTL_${name.toUpperCase().replaceAll('-', '_')}`;
    return value && value !== process.env[variable] ? [`--${name} ${shellQuote(value)}`] : [];
  });
  return [program, command, ...typed].join(' ');
}
