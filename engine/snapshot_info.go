package engine

import "slices"

// SegmentInfo is one file of a collection.
type SegmentInfo struct {
	Name    string `json:"name"` // of the file, without the collection's folder or URL
	Bytes   int64  `json:"bytes"`
	Keys    int64  `json:"keys"`
	Pairs   int64  `json:"pairs"`
	Items   int64  `json:"items"`   // colors or points, the deleted ones included
	Deleted int64  `json:"deleted"` // colors; or ids of points, some of which it may never have had
}

// snapshotInfo adds up the segments. The bounds hold with k counted in each segment, deleted results included.
func (ix *Index) snapshotInfo() Info {
	info := ix.fileInfo(ix.own)
	info.Commit = ix.snapshot.Number
	info.Named = ix.snapshot.Named
	info.Direct, info.IOMode = ix.mode()
	info.Colors = int64(ix.view.Colors().GetCardinality())
	if info.Named {
		info.Names = info.Colors
	}
	info.Blocks, info.Bytes, info.ResidentBytes = 0, 0, 0
	info.Sections = []SectionInfo{}
	for i, part := range ix.view.Parts {
		own := ix.fileInfo(part.File)
		info.Segments = append(info.Segments, SegmentInfo{
			part.Name(), own.Bytes, own.Keys, own.Pairs, part.Items(), int64(part.Deleted.GetCardinality()),
		})
		info.addCounts(own)
		info.addSections(own.Sections)
		if i == 0 {
			info.Bounds, info.Trees, info.B = own.Bounds, own.Trees, own.B
			continue
		}
		info.addBounds(own)
	}
	if !ix.view.IsOneFile() {
		info.Bounds = slices.DeleteFunc(info.Bounds, func(b Bound) bool { return b.Query == "complete" })
	}
	return info
}

func (info *Info) addCounts(segment Info) {
	info.Blocks += segment.Blocks
	info.Bytes += segment.Bytes
	info.Keys += segment.Keys
	info.Pairs += segment.Pairs
	info.Points += segment.Points
	info.ListBytes += segment.ListBytes
	info.ResidentBytes += segment.ResidentBytes
}

func (info *Info) addSections(sections []SectionInfo) {
	for _, s := range sections {
		i := slices.IndexFunc(info.Sections, func(sum SectionInfo) bool { return sum.Name == s.Name })
		if i < 0 {
			i = len(info.Sections)
			info.Sections = append(info.Sections, SectionInfo{Name: s.Name})
		}
		info.Sections[i].Blocks += s.Blocks
		info.Sections[i].Bytes += s.Bytes
		info.Sections[i].Padding += s.Padding
	}
}

// addBounds relies on segments having the same structures, and so the same bounds and trees.
func (info *Info) addBounds(segment Info) {
	info.B = min(info.B, segment.B)
	for i := range min(len(info.Bounds), len(segment.Bounds)) {
		sum, own := &info.Bounds[i], segment.Bounds[i]
		sum.Fixed += own.Fixed
		sum.PerBlock = max(sum.PerBlock, own.PerBlock)
		sum.B = min(sum.B, own.B)
	}
	for i := range min(len(info.Trees), len(segment.Trees)) {
		info.Trees[i].Levels = max(info.Trees[i].Levels, segment.Trees[i].Levels)
	}
}
