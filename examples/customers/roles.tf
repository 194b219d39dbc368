locals {
  roles = {
    auditor   = [{ name = "systemlog" }]
    help_desk = [{ name = "Help Desk Administrator", scopes = ["All"] }]
  }
}
