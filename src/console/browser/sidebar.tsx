import type { EnvironmentView } from '../views.js';
import { toneOf } from './parts/badges.js';
import { Icon, iconOfKind } from './parts/icons.js';
import { ThemeSwitch } from './parts/theme.js';
import { linkTo } from './state/route.js';

export function Sidebar({ environment, current }: { environment?: EnvironmentView; current?: string }) {
  return (
    <aside class="sidebar">
      <div class="brand">
        <img src="/icon.svg" alt="" width="30" height="30" />
        <div>
          <strong>stubctl</strong>
          <small class="clip">{environment?.name}</small>
        </div>
      </div>
      <nav aria-label="Stubs">
        <a href="#/" aria-current={current === undefined ? 'page' : undefined}>
          <Icon name="overview" />
          Overview
        </a>
        <hr />
        {environment?.stubs.map((stub) => (
          <a
            key={stub.name}
            href={linkTo(stub.name)}
            aria-current={stub.name === current ? 'page' : undefined}
          >
            <Icon name={iconOfKind(stub.kind)} />
            <span class="clip">{stub.name}</span>
            <span
              class={`dot ${stub.verdict === 'saturated' ? 'bad' : toneOf(stub.state)}`}
              role="img"
              aria-label={stub.verdict === 'saturated' ? stub.verdict : stub.state}
            />
          </a>
        ))}
      </nav>
      <footer>
        <ThemeSwitch />
        <a href="/licences.txt">Licences</a>
      </footer>
    </aside>
  );
}
