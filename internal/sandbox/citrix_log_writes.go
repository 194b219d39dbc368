package sandbox

import (
	"cmp"
	"strings"

	"github.com/google/uuid"

	"terraform-provider-subscriptions/internal/eventcatalog"
)

// systemActor is the name under which Citrix logs what it does itself.
const systemActor = "CwcSystem"

func (s *Sandbox) logWrite(record Record) {
	record.ID, record.Time = uuid.NewString(), s.Clock.Now()
	s.log.add(record.Time, record)
}

// actor returns the ID and the name that the log gives the caller. A person has a ucOid and a display name there, and
// no e-mail address.
func (s *Sandbox) actor() (id, name string) {
	if a := s.colleague; a != nil {
		if a.UserID == "" {
			return a.UcOid, a.DisplayName
		}
		return citrixUcOidPrefix + a.UserID, a.DisplayName
	}
	id, name = s.caller()
	if id == ServicePrincipalID {
		return id, name
	}
	if caller := s.copiedCaller; caller != nil {
		if caller.Type == user {
			id = caller.UcOid
		}
		return id, caller.DisplayName
	}
	if row := s.firstAdministrator(s.isCaller); row != nil {
		name = row.DisplayName
	}
	return citrixUcOidPrefix + id, name
}

// logAdministrator records the caller's Create, Update or Delete, and tells the webhooks of it.
func (s *Sandbox) logAdministrator(change string, a *Administrator, accessBefore string) {
	var before, after map[string]string
	if change != "Create" {
		before = map[string]string{"AccessType": accessBefore}
	}
	if change != "Delete" {
		after = map[string]string{"AccessType": a.AccessType}
	}
	s.raiseAdministratorChange(change, a, accessBefore)

	if change == "Create" && a.Type == user {
		s.logInvitation(a)
		if !a.Pending {
			s.logCreation(a)
		}
		return
	}
	record := s.recordAbout(a, strings.ToLower(change))
	record.Before, record.After = before, after
	switch {
	case a.Type == group && change != "Delete":
		record.Odd = map[string]string{"ActorDisplayName": "null", "ActorType": "null"}
	case change == "Update" && s.behaviour.LogUpdatesBySystem:
		record.Actor = systemActor
	default:
		record.ActorID, record.Actor = s.actor()
	}
	s.logWrite(record)
}

// logAcceptance records that someone has accepted an invitation, and tells the webhooks of it.
func (s *Sandbox) logAcceptance(a *Administrator) {
	s.raiseAdministratorChange("Update", a, a.AccessType)
	s.logCreation(a)
}

func (s *Sandbox) raiseAdministratorChange(change string, a *Administrator, accessBefore string) {
	who := cmp.Or(a.Email, a.DisplayName)
	s.raiseCitrixChange("Administrator", change,
		eventcatalog.AdministratorState(s.CustomerID, who, accessBefore), eventcatalog.AdministratorState(s.CustomerID, who, a.AccessType))
}

func (s *Sandbox) logInvitation(a *Administrator) {
	record := s.recordAbout(a, "invite")
	record.TargetID, record.TargetUserID = s.invitationID(a), ""
	record.ActorID, record.Actor = s.actor()
	record.After = map[string]string{"Principal": a.Email, "AccessType": a.AccessType, "Pending": "True", "Requester": record.Actor}
	s.logWrite(record)
}

func (s *Sandbox) logCreation(a *Administrator) {
	record := s.recordAbout(a, "create")
	record.Actor, record.ActorType = systemActor, "system"
	record.After = map[string]string{
		"CustomerId": s.CustomerID, "Principal": a.Email, "UserId": a.UserID,
		"AccessType": a.AccessType, "DisplayName": a.DisplayName, "Pending": "False",
	}
	s.logWrite(record)
}

// recordAbout returns a record that has an event type and a target.
func (s *Sandbox) recordAbout(a *Administrator, verb string) Record {
	record := Record{
		EventType: "platform/administrator/" + verb,
		TargetID:  cmp.Or(a.UserID, a.UcOid), Target: cmp.Or(a.Email, a.DisplayName), TargetEmail: a.Email,
	}
	switch {
	case a.Type == group:
		record.EventType = "platform/administratorgroup/" + verb
	case a.Pending:
		record.TargetID = s.invitationID(a)
	default:
		// Citrix's example gives one person a second ID, which no other reply is known to have.
		record.TargetUserID = strings.ReplaceAll(uuid.NewSHA1(uuid.NameSpaceOID, []byte(record.TargetID)).String(), "-", "")
	}
	return record
}

func (s *Sandbox) invitationID(a *Administrator) string {
	return s.CustomerID + "/" + a.Email + "/" + strings.ToLower(a.ProviderType)
}

func (s *Sandbox) logWebhook(change, id string) {
	if s.behaviour.LogHasWebhooks {
		record := Record{EventType: "webhook/" + strings.ToLower(change), TargetID: id, Target: id}
		record.ActorID, record.Actor = s.actor()
		s.logWrite(record)
	}
	state := eventcatalog.ObjectState(s.CustomerID, id)
	s.raiseCitrixChange("Webhooks", change, state, state)
}
