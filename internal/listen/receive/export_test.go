package receive

import "time"

// EventLine returns what the route stores for a body, with no server or signature to slow a fuzz test.
func (r Route) EventLine(body, contentType string) ([]byte, error) {
	event, _ := r.toEvent(callback{body: []byte(body), contentType: contentType, arrival: time.Now()}) // a body that cannot be parsed is stored too
	return event.Line()
}
