/** Font sizes in pixels, by the class that `chart.css` gives each kind of text. */
const SIZES = { heading: 20, name: 15, note: 13, detail: 15, label: 15, trigger: 13, exit: 13 };

export interface Line {
  readonly kind: keyof typeof SIZES;
  readonly text: string;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Rough widths in ems for Helvetica and Arial. Asking a real font would make the result depend on the machine. */
const WIDTHS: [RegExp, number][] = [
  [/[ijl']/, 0.23],
  [/[ftI .,:;[\]]/, 0.28],
  [/[r()-]/, 0.34],
  [/[cksvxyz]/, 0.5],
  [/[mMW→↻]/, 0.9],
  [/[\u2e80-\u{10ffff}]/u, 1],
  [/[wA-Z]/, 0.72],
];
const USUAL_WIDTH = 0.56;
const BOLD = 1.08;

export const fontSize = ({ kind }: Line): number => SIZES[kind];
export const lineHeight = (line: Line): number => Math.round(fontSize(line) * 1.25);

export function widthOf(line: Line): number {
  const ems = [...line.text].map((char) => WIDTHS.find(([chars]) => chars.test(char))?.[1] ?? USUAL_WIDTH);
  const weight = { heading: BOLD, name: BOLD, exit: 1.03 }[line.kind as string] ?? 1;
  return Math.ceil(ems.reduce((sum, em) => sum + em, 0) * fontSize(line) * weight);
}

export function measure(lines: readonly Line[]): Size {
  return {
    width: Math.max(0, ...lines.map(widthOf)),
    height: lines.reduce((sum, line) => sum + lineHeight(line), 0),
  };
}

export function wrap(kind: Line['kind'], text: string, width: number): Line[] {
  const lines: Line[] = [];
  // A number stays with its unit, and `after` with its delay.
  for (const word of text.split(/(?<!\d|^after) /).filter(Boolean)) {
    const longer = lines.length > 0 && { kind, text: `${lines.at(-1)?.text} ${word}` };
    if (longer && widthOf(longer) <= width) lines[lines.length - 1] = longer;
    else lines.push({ kind, text: word });
  }
  return lines;
}
