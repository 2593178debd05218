/** A canvas knows nothing of CSS, so the theme's colours are looked up for it. */
import { useLayoutEffect, useMemo, useReducer } from 'preact/hooks';

export interface Palette {
  /** Of a `--map-` variable. */
  colour(tone: string): string;
  font: string;
}

function readPalette(): Palette {
  const colours = new Map<string, string>();
  const resolve = (tone: string): string => {
    const probe = document.body.appendChild(document.createElement('span'));
    probe.style.color = `var(--map-${tone})`;
    colours.set(tone, getComputedStyle(probe).color);
    probe.remove();
    return colours.get(tone)!;
  };
  return { colour: (tone) => colours.get(tone) ?? resolve(tone), font: getComputedStyle(document.body).fontFamily };
}

export function usePalette(): Palette {
  const [theme, changed] = useReducer<number, unknown>((count) => count + 1, 0);
  useLayoutEffect(() => {
    const observer = new MutationObserver(changed);
    observer.observe(document.documentElement, { attributeFilter: ['style'] });
    return () => observer.disconnect();
  }, []);
  return useMemo(readPalette, [theme]);
}
