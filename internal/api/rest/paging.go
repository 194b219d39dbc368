package rest

import (
	"crypto/sha256"
	"errors"
)

// ErrTokenLoop means that the service returned a continuation token twice, so paging would never end.
var ErrTokenLoop = errors.New("the service repeated a continuation token, so its list cannot be read to the end")

// Pager follows the continuation tokens of one query.
type Pager struct {
	// Token asks for the next page. It is empty for the first.
	Token string
	// A token can be several kilobytes long, so only hashes are kept.
	seen map[[sha256.Size]byte]bool
}

// Advance takes a page's token, and reports whether another page follows.
func (p *Pager) Advance(token string) (bool, error) {
	if token == "" {
		return false, nil
	}
	hash := sha256.Sum256([]byte(token))
	if p.seen[hash] {
		return false, ErrTokenLoop
	}
	if p.seen == nil {
		p.seen = map[[sha256.Size]byte]bool{}
	}
	p.Token, p.seen[hash] = token, true
	return true, nil
}

// AllPages reads every page of a list. It returns all of it, or an error.
func AllPages[T any](read func(token string) (items []T, next string, err error)) ([]T, error) {
	var all []T
	var pager Pager
	for more := true; more; {
		items, next, err := read(pager.Token)
		if err != nil {
			return nil, err
		}
		all = append(all, items...)
		if more, err = pager.Advance(next); err != nil {
			return nil, err
		}
	}
	return all, nil
}
