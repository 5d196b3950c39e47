// The Gazebo half of bridge_relay.py. Each pair of arguments is a message type and a topic.
// Clock and Model messages go to standard output as `TOPIC SEC NSEC [JOINT ANGLE]...`.
// Lines `TOPIC VALUE` on standard input are published as Double.
#include <iostream>
#include <map>
#include <mutex>

#if __has_include(<gz/transport.hh>)
#include <gz/msgs.hh>
#include <gz/transport.hh>
#else
#include <ignition/msgs/clock.pb.h>
#include <ignition/msgs/double.pb.h>
#include <ignition/msgs/model.pb.h>
#include <ignition/transport/Node.hh>
namespace gz = ignition;
#endif

std::mutex output;

void OnClock(const gz::msgs::Clock &clock, const gz::transport::MessageInfo &info) {
  std::lock_guard<std::mutex> lock(output);
  std::cout << info.Topic() << ' ' << clock.sim().sec() << ' ' << clock.sim().nsec() << std::endl;
}

void OnModel(const gz::msgs::Model &model, const gz::transport::MessageInfo &info) {
  std::lock_guard<std::mutex> lock(output);
  std::cout << info.Topic() << ' ' << model.header().stamp().sec() << ' ' << model.header().stamp().nsec();
  for (const auto &joint : model.joint()) std::cout << ' ' << joint.name() << ' ' << joint.axis1().position();
  std::cout << std::endl;
}

int main(int count, char **arguments) {
  std::cin.tie(nullptr);
  std::cout.precision(12);
  gz::transport::Node node;
  std::map<std::string, gz::transport::Node::Publisher> publishers;
  for (int i = 1; i + 1 < count; i += 2) {
    const std::string type = arguments[i], topic = arguments[i + 1];
    if (type == "Clock") node.Subscribe(topic, OnClock);
    if (type == "Model") node.Subscribe(topic, OnModel);
    if (type == "Double") publishers[topic] = node.Advertise<gz::msgs::Double>(topic);
  }
  std::string topic;
  for (double value; std::cin >> topic >> value;) {
    gz::msgs::Double message;
    message.set_data(value);
    publishers.at(topic).Publish(message);
  }
}
