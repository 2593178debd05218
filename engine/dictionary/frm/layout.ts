/** Where the numbers lie in the fixed-size parts of a .frm file, for its reader and its writer. All are little-endian. */

export interface Layout<Name extends string> {
  byteLength: number;
  /** Of `byteLength` bytes. */
  read(bytes: Buffer): Record<Name, number>;
  /** What is not given is zero. */
  write(values: Partial<Record<Name, number>>): Buffer;
}

function layout<Name extends string>(
  byteLength: number,
  places: Record<Name, [offset: number, width: number]>,
): Layout<Name> {
  const members = Object.entries(places) as [Name, [number, number]][];
  return {
    byteLength,
    read(bytes) {
      const values = members.map(([name, [offset, width]]) => [name, bytes.readUIntLE(offset, width)]);
      return Object.fromEntries(values) as Record<Name, number>;
    },
    write(values) {
      const bytes = Buffer.alloc(byteLength);
      for (const [name, [offset, width]] of members) bytes.writeUIntLE(values[name] ?? 0, offset, width);
      return bytes;
    },
  };
}

export const frmHeader = layout(64, {
  magic: [0, 2],
  format: [2, 1],
  engine: [3, 1],
  /** MySQL has the names of its forms where MariaDB has extra2. */
  extra2Bytes: [4, 2],
  keysAt: [6, 2],
  formCount: [8, 2],
  fileBytes: [10, 4],
  /** 0xffff where only `longKeyBytes` can hold it. */
  keyBytes: [14, 2],
  rowBytes: [16, 2],
  maxRows: [18, 4],
  minRows: [22, 4],
  fieldForm: [27, 1],
  usedKeyBytes: [28, 2],
  options: [30, 2],
  majorVersion: [33, 1],
  averageRowLength: [34, 4],
  collationLow: [38, 1],
  rowType: [40, 1],
  collationHigh: [41, 1],
  statsSamplePages: [42, 2],
  statsAutoRecalc: [44, 1],
  longKeyBytes: [47, 4],
  serverVersion: [51, 4],
  extraBytes: [55, 4],
  keyBlockSize: [62, 2],
});

export type FrmHeader = ReturnType<typeof frmHeader.read>;

/** The table's comment lies here in the form, behind a byte for its length. */
export const FORM_COMMENT_AT = 46;
/** In place of that length: the comment is among the extra options. */
export const COMMENT_ELSEWHERE = 0xff;

export const frmForm = layout(288, {
  totalBytes: [0, 2],
  columnCount: [258, 2],
  screenBytes: [260, 2],
  rowBytes: [266, 2],
  nameBytes: [268, 2],
  memberListCount: [270, 2],
  /** The end of each list counts as a member. */
  memberCount: [272, 2],
  memberBytes: [274, 2],
  nullableCount: [282, 2],
  commentBytes: [284, 2],
  expressionBytes: [286, 2],
});

/** `rowPosition` and `memberList` count from 1, as do a key part's `column` and `rowPosition`. */
export const frmColumn = layout(17, {
  length: [3, 2],
  rowPosition: [5, 3],
  flags: [8, 2],
  special: [10, 1],
  collationHigh: [11, 1],
  memberList: [12, 1],
  typeCode: [13, 1],
  collationLow: [14, 1],
  commentBytes: [15, 2],
});

export const frmKey = layout(8, {
  flags: [0, 2],
  length: [2, 2],
  partCount: [4, 1],
  algorithm: [5, 1],
  blockSize: [6, 2],
});

export const frmKeyPart = layout(9, {
  column: [0, 2],
  rowPosition: [2, 2],
  flags: [4, 1],
  columnFlags: [5, 2],
  length: [7, 2],
});

/** A collation's id grew a second byte, which lies apart from the first. */
interface SplitCollationId {
  collationHigh: number;
  collationLow: number;
}

export const joinedId = ({ collationHigh, collationLow }: SplitCollationId): number =>
  collationHigh * 256 + collationLow;

export const splitId = (id: number): SplitCollationId => ({ collationHigh: id >> 8, collationLow: id & 0xff });
