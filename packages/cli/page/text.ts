/** Where a name may break: between the words of `camelCase`, and at spaces and punctuation. */
export const wordsOf = (text: string): string[] =>
  text.split(
    /(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})|(?<=[\s/_.:-])(?=[\p{L}\d])|(?<=\S)(?=[[<])/u,
  );

/** As in page.css. */
export const FONTS = { name: '600 13px', caption: '12px' };
type Font = keyof typeof FONTS;

const ruler = document.createElement('canvas').getContext('2d')!;
export function widthOf(text: string, font: Font): number {
  ruler.font = `${FONTS[font]} system-ui, sans-serif`;
  return Math.ceil(ruler.measureText(text).width);
}

const MAX_LINES = 4;

/** Lines no wider than `width`. Only a word that is wider by itself is broken. */
export function wrap(text: string, font: Font, width: number): string[] {
  const fits = (line: string): boolean => widthOf(line.trimEnd(), font) <= width;
  if (fits(text)) return [text];
  const lines = [''];
  for (const piece of wordsOf(text).flatMap((word) => (fits(word) ? word : [...word]))) {
    if (fits(lines.at(-1)! + piece)) lines[lines.length - 1] += piece;
    else lines.push(piece);
  }
  // Long names tend to differ at their ends, so it is the middle that goes.
  if (lines.length > MAX_LINES) lines.splice(MAX_LINES - 2, lines.length - MAX_LINES + 1, '…');
  return lines.map((line) => line.trimEnd());
}
