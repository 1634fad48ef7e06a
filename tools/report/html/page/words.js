// Marking the words in which texts differ.

// A word or a number, or any other character by itself. Scripts without spaces go by character.
const WORD =
  /(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}])[\p{L}\p{N}\p{M}_]|(?<=\d)[.,](?=\d)|(?<=\p{L})['’](?=\p{L}))+|\S/gu;
const MOST_WORD_PAIRS = 4_000_000;
const LEAST_SHARE_IN_COMMON = 0.25;

function wordsOf(text) {
  return [...text.matchAll(WORD)].map(({ 0: word, index }) => ({ word, index, differs: false }));
}

/** For each list, the set of its members that are in a longest common subsequence. */
function commonWords(a, b) {
  if (a.length * b.length > MOST_WORD_PAIRS) {
    return [
      [a, b],
      [b, a],
    ].map(([own, other]) => {
      const known = new Set(other.map(({ word }) => word));
      return new Set(own.filter(({ word }) => known.has(word)));
    });
  }

  // longest[i][j] is the length for what follows a[i - 1] and b[j - 1].
  const longest = Array.from({ length: a.length + 1 }, () => new Uint16Array(b.length + 1));
  for (let i = a.length - 1; i >= 0; --i) {
    for (let j = b.length - 1; j >= 0; --j) {
      longest[i][j] =
        a[i].word === b[j].word
          ? longest[i + 1][j + 1] + 1
          : Math.max(longest[i + 1][j], longest[i][j + 1]);
    }
  }

  const common = [new Set(), new Set()];
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    if (a[i].word === b[j].word) {
      common[0].add(a[i++]);
      common[1].add(b[j++]);
    } else if (longest[i + 1][j] >= longest[i][j + 1]) {
      ++i;
    } else {
      ++j;
    }
  }
  return common;
}

/** Neighbouring words share a mark. */
function withMarks(text, words) {
  const pieces = [];
  let written = 0;
  for (const [i, { word, index, differs }] of words.entries()) {
    if (differs && !words[i - 1]?.differs) {
      pieces.push(text.slice(written, index));
      written = index;
    }
    if (differs && !words[i + 1]?.differs) {
      pieces.push(el("mark", {}, text.slice(written, index + word.length)));
      written = index + word.length;
    }
  }
  return [...pieces, text.slice(written)];
}

/**
 * Compares each text with the first. Gives the content to show for each, and whether any were
 * compared: between unrelated texts, marks would cover nearly everything and say nothing.
 */
function markDifferences(texts) {
  const [first, ...others] = texts.map(wordsOf);
  let areRelated = false;
  for (const other of others) {
    const [inFirst, inOther] = commonWords(first, other);
    if (inFirst.size > LEAST_SHARE_IN_COMMON * Math.min(first.length, other.length)) {
      areRelated = true;
      first.forEach((word) => (word.differs ||= !inFirst.has(word)));
      other.forEach((word) => (word.differs = !inOther.has(word)));
    }
  }
  return { areRelated, marked: [first, ...others].map((words, i) => withMarks(texts[i], words)) };
}
