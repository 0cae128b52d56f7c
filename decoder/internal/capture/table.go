package capture

import (
	"github.com/berlens/berlens/decoder/internal/capture/framing"
	"github.com/berlens/berlens/decoder/internal/capture/packet"
)

// Connections are kept in tiers, and give way in this order when there are too many.
type tier uint8

const (
	closed      tier = iota // Remembered only so that late copies of their packets start nothing new.
	unannounced             // Other traffic, or not known yet.
	announced
	tierCount
)

const maxClosed = 2048

// A table holds the connections.
type table struct {
	connections map[framing.Key]*connection
	recent      [1024]*connection // By their ports. This spares most packets the map.
	tiers       [tierCount]list
}

// keyOf also returns the index of the sender among the key's ends.
func keyOf(r *packet.Route, udp bool) (key framing.Key, sender int) {
	if r.Ascends() {
		return framing.Key{Ends: [2]packet.Endpoint{r.From, r.To}, UDP: udp}, 0
	}
	return framing.Key{Ends: [2]packet.Endpoint{r.To, r.From}, UDP: udp}, 1
}

// find returns the connection and the flow that take a route, or nil.
func (t *table) find(r *packet.Route, udp bool) (*connection, *framing.Flow) {
	key, sender := keyOf(r, udp)
	recent := t.recentFor(key)
	if *recent == nil || (*recent).Key() != key {
		*recent = t.connections[key]
	}
	c := *recent
	if c == nil {
		return nil, nil
	}
	return c, c.Flow(sender)
}

func (t *table) recentFor(key framing.Key) **connection {
	return &t.recent[int(key.Ends[0].Port^key.Ends[1].Port)%len(t.recent)]
}

func (t *table) add(c *connection) {
	t.connections[c.Key()] = c
	*t.recentFor(c.Key()) = c
	c.tier = unannounced
	t.tiers[unannounced].push(c)
}

// move makes c the newest of a tier.
func (t *table) move(c *connection, to tier) {
	t.tiers[c.tier].remove(c)
	c.tier = to
	t.tiers[to].push(c)
}

// retire keeps a connection that has ended for a while.
func (t *table) retire(c *connection) {
	t.move(c, closed)
	if t.tiers[closed].size > maxClosed {
		t.forget(t.tiers[closed].oldest)
	}
}

func (t *table) forget(c *connection) {
	t.tiers[c.tier].remove(c)
	delete(t.connections, c.Key())
	*t.recentFor(c.Key()) = nil
}

// open lists the connections that have not ended, in the order in which they give way.
func (t *table) open() []*connection {
	all := make([]*connection, 0, t.tiers[unannounced].size+t.tiers[announced].size)
	for _, tier := range [...]tier{unannounced, announced} {
		for c := t.tiers[tier].oldest; c != nil; c = c.newer {
			all = append(all, c)
		}
	}
	return all
}

// A list links connections from the least to the most recently active.
type list struct {
	oldest, newest *connection
	size           int
}

func (l *list) push(c *connection) {
	c.older = l.newest
	if l.newest != nil {
		l.newest.newer = c
	} else {
		l.oldest = c
	}
	l.newest = c
	l.size++
}

func (l *list) remove(c *connection) {
	if c.older != nil {
		c.older.newer = c.newer
	} else {
		l.oldest = c.newer
	}
	if c.newer != nil {
		c.newer.older = c.older
	} else {
		l.newest = c.older
	}
	c.older, c.newer = nil, nil
	l.size--
}
