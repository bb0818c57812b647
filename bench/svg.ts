/** Middle tones, which stand out from white and from black, since an image cannot know the theme of its page. */
export const COLOURS = { ink: '#767d87', blue: '#3b82d6', orange: '#d9741a', grey: '#8b939e' };

const escaped = (content: string): string => content.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

export const text = (x: number, y: number, content: string, attributes = ''): string =>
  `<text x="${x}" y="${y}" ${attributes}>${escaped(content)}</text>`;

/** A whole image, with its title in the top left corner. */
export function image(title: string, width: number, height: number, shapes: readonly string[]): string {
  const style = `font-family="system-ui, sans-serif" font-size="13" fill="${COLOURS.ink}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" role="img" width="${width}" viewBox="0 0 ${width} ${height}" ${style}>`,
    `<title>${escaped(title)}</title>`,
    text(0, 16, title, 'font-weight="bold"'),
    ...shapes,
    '</svg>\n',
  ].join('\n');
}
