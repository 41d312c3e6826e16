// Package engine builds and queries tinct indexes: files that answer in O(1 + k/B) device
// reads, for k results of which B fit a block.
//
// An index of text ([TextBuilder]) or of pairs ([PairBuilder]) maps keys to colors: documents, or any
// other 32-bit ids. It finds the distinct colors of a prefix ([Index.Prefix]), of a boolean query
// ([Index.Search]) and, if built for them, of a range of keys ([Index.Range]) or a term of a taxonomy
// ([Index.Relax]). An index of points ([PointBuilder]) finds those in a three-sided range
// ([Index.Points]).
//
// Build a file, [Open] it and ask. Every query also gives [Stats]: the blocks that it read, beside
// the proven bound for an answer of its size.
//
// A [Query] is a question as a value, for when the whole answer as a new bitmap is not what is wanted:
// [Index.TopOf] gives its largest colors, [Index.Count] their number, and [Index.Fill] reuses a set.
// [Index.Batch] asks many at once.
//
// A file never changes. Package collection takes updates, and its snapshots answer as an [Index]. [Merge]
// makes one file of several. Packages remote and s3 open an index on a web server or in object storage,
// and package sqlite makes one a table in SQL.
//
// Nothing here panics, prints or exits. Each error matches one of the Err values under
// [errors.Is], or is the context's own.
package engine
