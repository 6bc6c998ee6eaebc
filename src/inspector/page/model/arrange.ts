export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Place extends Size {
  readonly left: number;
  readonly top: number;
}

const GAP = 8;

const total = (lengths: readonly number[]): number =>
  lengths.reduce((sum, length) => sum + length + GAP, -GAP);

/** Stretches or squeezes lengths to fill `room`, and gives each one's start and length. */
function spread(lengths: readonly number[], room: number): [number, number][] {
  const gaps = GAP * (lengths.length - 1);
  const grown = lengths.map((length) => (length * (room - gaps)) / (total(lengths) - gaps));
  return grown.map((length, index) => [total(grown.slice(0, index)) + GAP, length]);
}

/**
 * Fills a room with rows of the boxes, which come most wanted first. One that finds no space for its
 * size gets no place, unless it is the first.
 */
export function arrange<Box>(boxes: readonly Box[], sizeOf: (box: Box) => Size, room: Size): Map<Box, Place> {
  const widthsOf = (row: readonly Box[]): number[] => row.map((box) => sizeOf(box).width);
  const heightsOf = (rows: readonly Box[][]): number[] =>
    rows.map((row) => Math.max(...row.map((box) => sizeOf(box).height)));
  const fits = (rows: readonly Box[][]): boolean =>
    total(heightsOf(rows)) <= room.height && rows.every((row) => total(widthsOf(row)) <= room.width);

  let rows = [boxes.slice(0, 1)];
  for (const box of boxes.slice(1)) {
    const beside = rows.map((chosen) => rows.map((row) => (row === chosen ? [...row, box] : row)));
    rows = [...beside, [...rows, [box]]].find(fits) ?? rows;
  }
  const places = new Map<Box, Place>();
  spread(heightsOf(rows), room.height).forEach(([top, height], index) => {
    const row = rows[index] as Box[];
    spread(widthsOf(row), room.width).forEach(([left, width], at) =>
      places.set(row[at] as Box, { left, top, width, height }),
    );
  });
  return places;
}
