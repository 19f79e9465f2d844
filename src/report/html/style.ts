import { Markup } from './markup.js';

export const STYLE = new Markup(`
:root { color-scheme: light dark; --page: #f6f7f9; --card: #fff; --ink: #1b2230; --soft: #5b6577; --rule: #e1e5ec;
  --main: #2563eb; --second: #9333ea; --good: #157347; --bad: #c0262d; }
@media (prefers-color-scheme: dark) { :root { --page: #10141b; --card: #181e28; --ink: #e6eaf2; --soft: #9aa5b8;
  --rule: #2a3342; --main: #6ea8ff; --second: #d0a2ff; --good: #5fd39a; --bad: #ff8589; } }
body { margin: 0 auto; padding: 2rem 1.25rem; max-width: 84rem; font: 15px/1.5 system-ui, sans-serif;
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
p.saturated { padding-left: .75rem; border-left: 3px solid; }
.charts { display: grid; grid-template-columns: repeat(auto-fill, minmax(19rem, 1fr)); gap: 1rem; }
figure { margin: 0; }
figcaption { font-weight: 600; }
.key { margin-left: .7rem; font-size: .8rem; font-weight: 400; }
.main { color: var(--main); }
.second { color: var(--second); }
.asked { color: var(--soft); stroke-dasharray: 4 3; }
text { font-size: 12px; fill: var(--soft); }
.line { fill: none; stroke: currentColor; stroke-width: 1.6; stroke-linejoin: round; }
.grid { stroke: var(--rule); }
.band { fill: var(--bad); opacity: .14; }
.mark { stroke: var(--ink); stroke-width: 1.5; stroke-dasharray: 2 3; }
`);
