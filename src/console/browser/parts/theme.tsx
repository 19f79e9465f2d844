import { useLayoutEffect, useState } from 'preact/hooks';
import { Choice } from './choice.js';

const KEY = 'stubctl.theme';
const THEMES = { Auto: 'auto', Light: 'light', Dark: 'dark' };

export function ThemeSwitch() {
  const [theme, setTheme] = useState(() => localStorage.getItem(KEY) ?? THEMES.Auto);
  useLayoutEffect(() => {
    localStorage.setItem(KEY, theme);
    document.documentElement.dataset.theme = theme;
  }, [theme]);
  return <Choice label="Theme" options={THEMES} value={theme} choose={setTheme} />;
}
