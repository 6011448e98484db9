// Package minheap is a priority queue for shortest paths, where container/heap's
// interface calls and boxing would take most of the time.
package minheap

// Item is a value, and the key that ranks it.
type Item struct {
	Key   float64
	Value int
}

// Heap gives out the item with the least key first. The zero value is empty.
type Heap []Item

// Push adds an item.
func (h *Heap) Push(item Item) {
	*h = append(*h, item)
	items := *h
	i := len(*h) - 1
	for ; i > 0 && items[(i-1)/2].Key > item.Key; i = (i - 1) / 2 {
		items[i] = items[(i-1)/2]
	}
	items[i] = item
}

// Pop removes and returns the first item.
func (h *Heap) Pop() Item {
	items := *h
	last := len(*h) - 1
	top := items[0]
	item := items[last]
	i := 0
	for child := 1; child < last; child = 2*i + 1 {
		if child+1 < last && items[child+1].Key < items[child].Key {
			child++
		}
		if items[child].Key >= item.Key {
			break
		}
		items[i] = items[child]
		i = child
	}
	items[i] = item
	*h = items[:last]
	return top
}
