import { Markup } from './markup.js';

export const STYLE = new Markup(`
:root { color-scheme: light dark; --page: #f6f7f9; --card: #fff; --ink: #1b2230; --soft: #5b6577; --rule: #e1e5ec;
  --main: #4450dc; --second: #0b8599; --good: #0f7042; --warn: #925700; --bad: #bf2335; }
@media (prefers-color-scheme: dark) { :root { --page: #10141b; --card: #181e28; --ink: #e6eaf2; --soft: #9aa5b8;
  --rule: #2a3342; --main: #8b98ff; --second: #45cbe0; --good: #56d499; --warn: #f0b552; --bad: #ff8590; } }
body { margin: 0 auto; padding: 2rem 1.25rem; max-width: 84rem; font: 15px/1.5 Inter, system-ui, sans-serif;
  background: var(--page); color: var(--ink); }
h1 { margin: 0; font-size: 1.6rem; }
h2 { margin: 0 0 .5rem; font-size: 1.15rem; }
header p, small, li, th { color: var(--soft); }
small { margin: 0 .5rem; font-weight: 400; }
section { margin: 1rem 0; padding: 1rem 1.25rem; overflow-x: auto; background: var(--card);
  border: 1px solid var(--rule); border-radius: 10px; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; white-space: nowrap; }
th, td { padding: .4rem .6rem; text-align: right; font-weight: 500; }
th:nth-child(-n + 2), td:nth-child(-n + 2) { text-align: left; }
td { border-top: 1px solid var(--rule); }
a { color: inherit; }
.kept-up { color: var(--good); }
.saturated { color: var(--bad); }
.badge { padding: .1rem .6rem; border-radius: 1rem; font-size: .85rem; font-weight: 600;
  background: color-mix(in srgb, currentColor 12%, transparent); }
p.saturated { padding: .6rem .9rem; border-radius: 8px; color: inherit;
  background: color-mix(in srgb, var(--bad) 10%, transparent); }
.charts { display: flex; flex-wrap: wrap; gap: 0 1.25rem; }
figure { flex: 1 1 17rem; max-width: 41rem; margin: .5rem 0 0; }
ul { margin: .25rem 0 0; padding-left: 1.1rem; }
header p { margin-top: .25rem; }
figcaption { font-weight: 600; }
.key { margin-left: .7rem; font-size: .8rem; font-weight: 400; }
.key::before { display: inline-block; width: .7rem; margin: 0 .3rem .2rem 0; border-top: 2px solid; content: ''; }
.key.asked::before { border-top-style: dotted; }
.main { color: var(--main); }
.second { color: var(--second); }
.bad { color: var(--bad); }
.warn { color: var(--warn); }
.asked { color: var(--soft); stroke-dasharray: 4 3; }
text { font-size: 12px; fill: var(--soft); }
.line { fill: none; stroke: currentColor; stroke-width: 1.6; stroke-linejoin: round; }
.area { fill: currentColor; opacity: .1; }
.grid { stroke: var(--rule); }
.band { fill: var(--bad); opacity: .14; }
.mark { stroke: var(--warn); stroke-dasharray: 2 3; }
.pin { fill: var(--warn); }
`);
