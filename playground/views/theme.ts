import { byId } from '../dom.ts';

/** The page follows the system's colour scheme until the button is pressed. */
export function offerThemes(): void {
  const { style } = document.documentElement;
  byId('theme').onclick = () => {
    const isDark = style.colorScheme
      ? style.colorScheme === 'dark'
      : matchMedia('(prefers-color-scheme: dark)').matches;
    style.colorScheme = isDark ? 'light' : 'dark';
  };
}
