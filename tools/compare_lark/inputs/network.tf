# The network of a small observatory.
terraform {
  required_version = ">= 1.5"
}

variable "domes" {
  description = "Each dome's number and whether it is public"
  type        = map(object({ number = number, public = bool }))
  default = {
    east  = { number = 1, public = true }
    west  = { number = 2, public = false },
    "far side" : { number = 17, public = null }
  }

  validation {
    condition     = length(var.domes) > 0 && length(var.domes) <= 32
    error_message = "There must be between 1 and 32 domes."
  }
}

/* Values that
   several resources share. */
locals {
  prefix   = "${var.site}-${terraform.workspace}"
  public   = [for name, dome in var.domes : upper(name) if dome.public]
  by_index = { for name, dome in var.domes : dome.number => name... }
  spare    = (var.capacity - length(var.domes)) * 2 % 7 + -1
  ratio    = 2.5e-3 / 0.75
  quiet    = !var.verbose || var.level == "warn" && var.retries != 0
  literal  = "costs $${price} or 100%, \"roughly\""
  greeting = "Good %{ if var.night }night%{ else }day%{ endif }, ${title(var.visitor)}!"
  roll     = "%{ for name in local.public ~} ${name};%{ endfor ~}"
}

resource "cloud_subnet" "dome" {
  for_each = var.domes // one each

  name       = "${local.prefix}-${each.key}"
  cidr_block = cidrsubnet(var.cidr, 8, each.value.number)
  gateway    = each.value.public ? cloud_gateway.main[0].id : null
  zones      = data.cloud_zones.all.names[*]
  addresses  = cloud_host.addresses.*
  first      = var.listeners.0.port

  tags = merge(
    var.tags,
    {
      Name  = each.key
      Index = format("%02d", each.value.number)
    },
  )

  dynamic "rule" {
    for_each = [22, 443, 8443]
    content {
      port    = rule.value
      sources = rule.value >= 443 ? ["0.0.0.0/0"] : concat(var.offices...)
    }
  }

  lifecycle {
    ignore_changes = [
      tags["Seen"], # set by the night job
      zones,
    ]
  }
}

resource "cloud_host" "camera" {
  count = var.cameras
  arn   = provider::cloud::parse(var.owner)

  boot_script = <<-SCRIPT
    #!/bin/sh
    echo "camera ${count.index}" > /etc/motd
    SCRIPT
  notes = <<TEXT
Keep the shutter closed by day.
TEXT
}

output "subnets" {
  value = { for name, subnet in cloud_subnet.dome : name => subnet.id if subnet.gateway != null }
}
