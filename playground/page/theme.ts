import { byId } from './dom.ts';
import { recall, remember } from './remembered.ts';

/** The page follows the system's colour scheme until the button is pressed, and remembers that choice. */
export function offerThemes(): void {
  const { style } = document.documentElement;
  style.colorScheme = recall('theme') ?? '';
  byId('theme').onclick = () => {
    const isDark = style.colorScheme
      ? style.colorScheme === 'dark'
      : matchMedia('(prefers-color-scheme: dark)').matches;
    const theme = isDark ? 'light' : 'dark';
    style.colorScheme = theme;
    remember('theme', theme);
  };
}
