// Frequency partitioning. The commonest values form a class, the next commonest another, and so on. Each class has a
// sorted dictionary and codes of one width, so a range of values is a range of codes in every class. The last class takes
// all other values as they are. Blink sorts the rows into cells by their classes; here rows keep their order, and marks
// say which class holds which. With the classes {7}, {2, 5} and the rest:
//
//     values    7  5  7  913  7  2  7  40
//     class 0   0  1  0   1   0  1  0   1    a mark for each row, set if a later class has it; codes of no bits
//     class 1      0      1      0      1    a mark for each row that is left; the codes 1 and 0
//     last               913           40
//
// A header comes first, then the dictionaries as 16-bit values, a directory with an entry for each stride, and the
// strides. A stride has the marks and then the codes of each class in turn, and each of these starts at a byte. All
// offsets count from the header.

/** Rows whose classes are stored together. The last stride is padded like packed data, with one of its own values. */
export const CLASS_STRIDE_ROWS = 1024;

/** The most classes that have a dictionary. */
export const MAX_LISTED_CLASSES = 3;

/** The widest code in a class with a dictionary. Eight of them fit a word. */
export const MAX_LISTED_WIDTH = 8;

/** The widest value. Any dictionary's codes fit. */
export const MAX_CLASSED_WIDTH = 16;

/**
 * The 16-bit fields of the header: the number of classes with a dictionary, the directory's offset, and the last class's
 * width and bounds. `widths` and `dictionaries` have one for each other class.
 */
export const HEADER = {
  listed: 0,
  directory: 2,
  lastWidth: 4,
  least: 6,
  greatest: 8,
  widths: 10,
  dictionaries: 16,
  size: 22,
};

/** An entry of the directory: where the stride ends, in 32 bits, and the rows of the last class and of each other, in 16. */
export const STRIDE_ENTRY = { end: 0, lastCount: 4, counts: 6, size: 12 };

/** The zeros at the end, since loops load up to 32 codes a round from anywhere before it. */
export const TRAILING_BYTES = 64;
