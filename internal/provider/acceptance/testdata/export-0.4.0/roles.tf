# The roles that the team file can name, besides full. To rename one, change it here and in the team file.
locals {
  roles = {
    licensing = [
      { name = "licensing", service_name = "Platform" },
    ]
  }
}
