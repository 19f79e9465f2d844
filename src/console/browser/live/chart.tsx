import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { clockTime } from '../../../report/cells.js';
import type { Chart } from '../../../report/html/charts.js';
import { type Plot, plotOf } from '../../../report/html/plot.js';
import type { StubReport } from '../../../report/report.js';

const HEIGHT = 150;

function useWidth() {
  const ref = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => setWidth(entry?.contentRect.width ?? 0));
    if (ref.current) observer.observe(ref.current);
    return () => observer.disconnect();
  }, []);
  return { ref, width };
}

function Drawing({ plot }: { plot: Plot }) {
  const { left, right, top, bottom } = plot.box;
  return (
    <>
      {plot.bands.map(({ x, width }) => (
        <rect key={x} class="band" x={x} y={top} width={width} height={bottom - top} />
      ))}
      {plot.levels.map(({ y, label }) => (
        <g key={y}>
          <path class="grid" d={`M${left} ${y}H${right}`} />
          <text x={left - 8} y={y + 4} text-anchor="end">
            {label}
          </text>
        </g>
      ))}
      {plot.times.map(({ x, label, anchor }) => (
        <text key={anchor} x={x} y={bottom + 18} text-anchor={anchor}>
          {label}
        </text>
      ))}
      {plot.lines.map(({ label, style, path, area }) => (
        <g key={label} class={style}>
          {style === 'main' && <path class="area" d={area} />}
          <path class="line" d={path} />
        </g>
      ))}
      {plot.marks.map(({ x, label }) => (
        <g key={label} class="mark">
          <title>{label}</title>
          <path d={`M${x} ${top}V${bottom}`} />
          <circle cx={x} cy={top} r="3.5" />
        </g>
      ))}
    </>
  );
}

/** Its key gives the figures under the pointer, or else the latest. */
export function LiveChart({ chart, report }: { chart: Chart; report: StubReport }) {
  const { ref, width } = useWidth();
  const [pointerX, setPointerX] = useState<number>();
  const plot = plotOf(chart, report, { width, height: HEIGHT });
  const pointed =
    pointerX === undefined ? undefined : report.series.find(({ to }) => plot && plot.xOf(to) >= pointerX);
  const shown = pointed ?? report.series.at(-1);
  return (
    <figure class={plot ? 'card chart' : 'card chart blank'}>
      <figcaption>
        <h3>
          {chart.title} {pointed && <small>at {clockTime(pointed.to)}</small>}
        </h3>
        <p>
          {plot?.lines.map(({ label, style, of }) => {
            const value = shown && of(shown);
            return (
              <span key={label} class={`key ${style}`}>
                <span>{label}</span> <b>{value === undefined ? '–' : chart.format(value)}</b>
              </span>
            );
          })}
        </p>
      </figcaption>
      <div ref={ref} class="canvas">
        {!plot && <p class="soft small">None in this time.</p>}
        {plot && width > 0 && (
          <svg
            width={width}
            height={HEIGHT}
            role="img"
            aria-label={`${chart.title} over time`}
            onPointerMove={(event) =>
              setPointerX(event.clientX - event.currentTarget.getBoundingClientRect().left)
            }
            onPointerLeave={() => setPointerX(undefined)}
          >
            <Drawing plot={plot} />
            {pointed && (
              <path
                class="cursor"
                d={`M${(plot.xOf(pointed.from) + plot.xOf(pointed.to)) / 2} ${plot.box.top}V${plot.box.bottom}`}
              />
            )}
          </svg>
        )}
      </div>
    </figure>
  );
}
