package sequences

import (
	"fmt"
	"slices"
)

// Administrators may be instances of two resources, one with each of these arguments. Instances share their
// lifecycle block, so they have none.
const forEach, count = "for_each", "count"

func (w *world) instancesOf(repeatedBy string) []*block {
	return slices.DeleteFunc(slices.Clone(w.blocks), func(b *block) bool { return b.repeatedBy != repeatedBy })
}

// repeatedResource writes the resource, and a local value that has each instance's arguments.
func (w *world) repeatedResource(repeatedBy string) string {
	instances, names := w.instancesOf(repeatedBy), administrators().arguments
	if len(instances) == 0 {
		return ""
	}
	var objects, body string
	for _, b := range instances {
		if repeatedBy == forEach {
			objects += b.name + " = "
		}
		objects += "{\n"
		p := w.newPen(b, nil)
		for _, name := range names {
			objects += fmt.Sprintf("  %s = %s\n", name, p.argument(name))
		}
		objects += "},\n"
	}

	collection, repetition, instance := "{\n"+objects+"}", "local.by_for_each", "each.value"
	if repeatedBy == count {
		collection, repetition, instance = "[\n"+objects+"]", "length(local.by_count)", "local.by_count[count.index]"
	}
	for _, name := range names {
		body += fmt.Sprintf("  %s = %s.%[1]s\n", name, instance)
	}
	return fmt.Sprintf("locals {\nby_%s = %s\n}\nresource %q \"by_%[1]s\" {\n  %[1]s = %[4]s\n%s}\n", repeatedBy, collection, administratorType, repetition, body)
}

// joinCount is for the first step alone, so that no index is used again.
func joinCount(w *world, b *block) string {
	if b.kind.typeName != administratorType || w.step > 1 {
		return ""
	}
	b.index = len(w.instancesOf(count))
	b.repeatedBy = count
	return "is " + b.address()
}

// joinForEach takes a block that is new, or has just been renamed.
func joinForEach(_ *world, b *block) string {
	if b.kind.typeName != administratorType || b.repeatedBy != "" || !b.isNew && b.formerly == "" {
		return ""
	}
	b.repeatedBy = forEach
	return "is " + b.address()
}

// closeGapInCount moves out the instances after one that has gone, as their indexes would otherwise shift.
func closeGapInCount(w *world, _ *run) (detail string) {
	for index, b := range w.instancesOf(count) {
		if b.index != index {
			was := rename(w, b, true)
			detail += b.name + " " + was + ". "
		}
	}
	return detail
}
